import { expect, onTestFinished, test } from "vitest";
import { Jobserver } from "../../src/system/jobserver.ts";
import { outerJobserver } from "../../src/system/make-jobserver.ts";

test("a jobserver under make takes and returns make's tokens, and adds none", () => {
  const make = new Jobserver(2);
  onTestFinished(() => make.close());
  const outer = outerJobserver(make.variables("named").MAKEFLAGS);
  expect(outer).toMatchObject({ isNamed: true, jobs: 2 });
  const [first, second] = [1, 2].map(() => new Jobserver(2, outer?.path));
  const taken = [first, second, first, second].map((one) => one.tryAcquire());
  expect(taken).toEqual([true, true, true, false]);
  first.release();
  first.release();
  first.close();
  expect([second.tryAcquire(), second.tryAcquire()]).toEqual([true, false]);
  second.close();
});

test.each(["", "-j4", "--jobserver-auth=fifo:/dev/null", "--jobserver-auth=900,901"])(
  "MAKEFLAGS=%j names no jobserver",
  (flags) => expect(outerJobserver(flags)).toBeUndefined(),
);
