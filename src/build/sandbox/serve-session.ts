/* The side of a confined session that runs inside the sandbox. */
import { Socket } from "node:net";
import { createInterface } from "node:readline";
import type { BuildRequest, RecipeSession } from "../../recipe/behaviour.ts";
import { Repositories } from "../../repo/repositories.ts";
import type { Variables } from "../../shell/modification.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { specFromJson } from "../../spec/spec-json.ts";
import { messageOf, TspackError } from "../../system/errors.ts";
import {
  REPLY_DESCRIPTOR,
  REQUEST_DESCRIPTOR,
  type Failure,
  type Opening,
  type Reply,
  type Request,
} from "./messages.ts";

function failureOf(error: unknown): Failure {
  if (!(error instanceof TspackError)) return { code: "RECIPE_FAILED", message: messageOf(error) };
  const { code, message, hint, source } = error;
  return { code, message, hint, source };
}

async function perform(
  { hash, method, values }: Request,
  session: RecipeSession,
  nodes: Readonly<Record<string, ConcreteSpec>>,
): Promise<unknown> {
  const behaviour = await session.behaviourOf(nodes[hash]);
  const hook = values[0] as { dependent?: string } | undefined;
  const operands =
    method === "environment" && hook?.dependent
      ? [{ ...hook, dependent: nodes[hook.dependent] }]
      : values;
  const action = behaviour[method] as ((...operands: unknown[]) => Promise<unknown>) | undefined;
  return action?.call(behaviour, ...operands);
}

/** Runs recipe code on request, until tspack hangs up. `variables` are the user's. */
export async function serveSession(variables: Variables, log: BuildRequest["log"]): Promise<void> {
  const replies = new Socket({ fd: REPLY_DESCRIPTOR, readable: false });
  const send = (reply: Reply): void => void replies.write(`${JSON.stringify(reply)}\n`);
  const requests = new Socket({ fd: REQUEST_DESCRIPTOR, writable: false });
  const lines = createInterface(requests)[Symbol.asyncIterator]();
  const opening = JSON.parse((await lines.next()).value as string) as Opening;
  send({ id: 0 });

  const root = specFromJson(opening.graph);
  const nodes = Object.fromEntries(root.traverse().map((node) => [node.hash, node]));
  const attributes = new Map(opening.attributes);
  const repositories = await Repositories.open({
    repositories: opening.repositories,
    cacheDirectory: opening.cacheDirectory,
    variables,
    attributesOf(name) {
      const values = attributes.get(name);
      return values && { values, sourceOf: () => undefined };
    },
    warn: (warning) => send({ warning }),
  });
  let archives: Request["archives"];
  const session = repositories.openSession({
    roots: [root],
    prefixOf: ({ hash }) => opening.prefixes[hash],
    variables: opening.variables,
    build: { ...opening.build, log, archives: () => archives ?? { resources: [] } },
  });
  for await (const line of lines) {
    const request = JSON.parse(line) as Request;
    const { id } = request;
    archives = request.archives;
    perform(request, session, nodes).then(
      (result) => send({ id, result }),
      (error: unknown) => send({ id, failure: failureOf(error) }),
    );
  }
  await session.close();
}
