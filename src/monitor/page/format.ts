import type { Build } from "../api-types.ts";

export interface Span {
  readonly startedAt: string;
  readonly finishedAt?: string | null;
}

export const endOf = ({ finishedAt }: Span): number =>
  finishedAt ? Date.parse(finishedAt) : Date.now();

export const lengthOf = (span: Span): number =>
  Math.max(0, endOf(span) - Date.parse(span.startedAt));

export function duration(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  if (milliseconds > 0 && milliseconds < 1000) return `${Math.round(milliseconds)} ms`;
  if (seconds < 10) return `${Number((milliseconds / 1000).toFixed(1))} s`;
  if (seconds < 60) return `${seconds} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return seconds % 60 ? `${minutes} min ${seconds % 60} s` : `${minutes} min`;
  const hours = Math.floor(minutes / 60);
  return minutes % 60 ? `${hours} h ${minutes % 60} min` : `${hours} h`;
}

/** Nothing for a build that never started, or whose end is not known. */
export const timeTaken = (build: Build): string | undefined =>
  ["skipped", "detached"].includes(build.status) ? undefined : duration(lengthOf(build));

export const jobText = ({ id, nodes }: NonNullable<Build["job"]>): string =>
  nodes ? `job ${id} on ${nodes}` : `job ${id}`;

/** As in "2026-03-01 14:05", in the reader's zone. A search takes dates in this form. */
export function localTime(time: string | number): string {
  const date = new Date(time);
  const shown = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  return shown.toISOString().slice(0, 16).replace("T", " ");
}

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${count.toLocaleString()} ${count === 1 ? noun : plural}`;

/** A compiler's path may fill a whole cell, and the file's name is enough to know it by. */
export const withShortPaths = (text: string): string =>
  text.replace(/(?<![^\s'"`‘(=[])(?!\w+:\/\/)[^\s/'"`‘(=[]*\/(?:[^\s/:]*\/){2,}/g, "…/");

export const percent = (part: number, whole: number): string => `${(100 * part) / (whole || 1)}%`;

export function fileSize(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  return bytes < 1 << 20
    ? `${Math.round(bytes / 1024)} KiB`
    : `${(bytes / (1 << 20)).toFixed(1)} MiB`;
}
