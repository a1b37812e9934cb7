import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { copyFile, open, readdir, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { temporarySibling } from "../atomic-file.ts";
import { hasErrorCode } from "../errors.ts";
import { pausePoint } from "../pause-point.ts";
import { copyPrivateFile, privateAccessOf } from "../private-files.ts";
import type { Contents, Storage, StoredFile, StoredText } from "./storage.ts";

function copyWithAccess(from: string, to: string): Promise<void> {
  const access = privateAccessOf(from);
  return access ? copyPrivateFile(from, to, access) : copyFile(from, to);
}

export class FolderStorage implements Storage {
  constructor(
    readonly location: string,
    private readonly signal?: AbortSignal,
  ) {}

  async read(key: string, knownTag?: string): Promise<StoredText | undefined> {
    const path = join(this.location, key);
    try {
      const { ino, size, ctimeNs } = statSync(path, { bigint: true });
      const tag = `${ino}-${size}-${ctimeNs}`;
      return tag === knownTag ? { tag } : { tag, contents: readFileSync(path) };
    } catch (error) {
      if (hasErrorCode(error, "ENOENT", "ENOTDIR")) return undefined;
      throw error;
    }
  }

  async download(key: string, path: string): Promise<boolean> {
    if (!(await this.exists(key))) return false;
    await rm(path, { force: true });
    await copyWithAccess(join(this.location, key), path);
    return true;
  }

  async exists(key: string): Promise<boolean> {
    return existsSync(join(this.location, key));
  }

  async write(key: string, contents: Contents): Promise<void> {
    const path = join(this.location, key);
    const temporary = temporarySibling(path);
    mkdirSync(dirname(path), { recursive: true });
    try {
      await ("path" in contents
        ? copyWithAccess(contents.path, temporary)
        : writeFile(temporary, contents));
      // After a power cut, a manifest must not name a blob that never reached the disk.
      const file = await open(temporary, "r");
      await file.sync().finally(() => file.close());
      pausePoint("storage:before-replace");
      renameSync(temporary, path);
      pausePoint("storage:replaced");
    } finally {
      rmSync(temporary, { force: true });
    }
  }

  async list(folder: string): Promise<StoredFile[]> {
    const files: StoredFile[] = [];
    const visit = async (key: string): Promise<void> => {
      this.signal?.throwIfAborted();
      const status = statSync(join(this.location, key), { throwIfNoEntry: false });
      if (status?.isFile()) files.push({ key, modified: status.mtimeMs });
      if (!status?.isDirectory()) return;
      // Keys made by `join` would take three times the memory, and a cache may have a million.
      for (const name of await readdir(join(this.location, key)))
        await visit(key ? `${key}/${name}` : name);
    };
    await visit(folder);
    return files;
  }

  async remove(key: string): Promise<void> {
    await rm(join(this.location, key), { force: true });
  }
}
