import { expect, test } from "vitest";
import { built, gcc, ModuleFixture } from "../support/module-fixture.ts";

const mpich = built("mpich@4.2");
const variants = new Map<string, boolean | string>([
  ["shared", true],
  ["api", "v18"],
]);
const app = built("my-app@2.10.1", { c: gcc }, [mpich], { variants });

async function fixtureWith(templates: Record<string, string>, rule: object = { template: "site" }) {
  const fixture = await ModuleFixture.with([app], { hash_length: 0, "my-app": rule });
  fixture.write({ "config.yaml": "config: {template_dirs: [templates]}" });
  for (const [name, text] of Object.entries(templates))
    fixture.write({ [`templates/${name}`]: text });
  return fixture;
}

test("a site's template extends ours, block by block", async () => {
  const site = `{% extends "modules/modulefile.lua" %}
{% block header %}
-- {{ category }}
{{ super() }}
{%- endblock %}
{% block autoloads %}{% endblock %}
{% block footer %}
if not isDir("{{ spec.prefix }}") then LmodError("No {{ spec.name }}") end
{% endblock %}
`;
  const fixture = await fixtureWith({ site });
  await fixture.refresh("lmod");
  expect(
    fixture.lines(app, "-- spack|whatis..?.Name|depends_on|prepend_path..PATH|if", "lmod"),
  ).toEqual([
    "-- spack",
    "whatis([[Name : my-app]])",
    'prepend_path("PATH", "PREFIX/bin", ":")',
    'if not isDir("PREFIX") then LmodError("No my-app") end',
  ]);
});

test("a site's template of the default name replaces ours", async () => {
  const fixture = await fixtureWith({ "modules/modulefile.tcl": "#%Module {{ spec.name }}" }, {});
  await fixture.refresh();
  expect(fixture.textOf(mpich)).toBe("#%Module mpich");
});

test("expressions mean what they do in Jinja", async () => {
  const cases = [
    ["{% if conflicts %}some{% else %}none{% endif %}", "none"],
    [
      "{{ not provides }} {{ conflicts or 'empty' }} {{ None }} {{ ['a', 1] }}",
      "True empty None ['a', 1]",
    ],
    ["{{ 'a' in ('a', 'b') }} {{ 'c' not in ('a', 'b') }}", "True True"],
    ["{{ '+shared' in spec }} {{ 'mpi' in spec }} {{ '^openmpi' in spec }}", "True True False"],
    ["{{ spec.satisfies('@2:') and spec['mpi'].name }}", "mpich"],
    [
      "{{ spec.version.up_to(2) }} {{ spec.version[0] }} {{ spec.version == '2.10.1' }}",
      "2.10 2 True",
    ],
    [
      "{{ spec.variants['api'].value }} {{ spec.variants.shared }} {{ 'api' in spec.variants }}",
      "v18 +shared True",
    ],
    [
      "{{ spec.name.upper().replace('-', '_') }} {{ spec.name[:2] }} {{ spec.name[-1] }}",
      "MY_APP my p",
    ],
    ["{{ spec.name | upper }} {{ spec.version | replace('.', '_') }}", "MY-APP 2_10_1"],
    [
      "{{ spec.prefix.lib.pkgconfig }} {{ spec.prefix.join('a') }} {{ spec.prefix + '/b' }}",
      "PREFIX/lib/pkgconfig PREFIX/a PREFIX/b",
    ],
    [
      "{{ spec.format('{name}{@version}') }} {{ spec.dag_hash(4) }}",
      `my-app@2.10.1 ${app.hash.slice(0, 4)}`,
    ],
    [
      "{{ spec.compiler.name }} {{ spec.architecture }} {{ spec.target.family }}",
      "gcc linux-debian12-x86_64 x86_64",
    ],
    [
      "{{ '%s-%s' % (spec.name, 1) }} {{ '{}!'.format(spec.name) }} {{ ', '.join(['a', 'b']) }}",
      "my-app-1 my-app! a, b",
    ],
    ["{% for d in spec.dependencies(deptype='link') %}{{ d.name }}{% endfor %}.", "mpich."],
    ["{% for name in spec.variants if name != 'api' %}{{ name }}{% endfor %}.", "shared."],
    ["{% for k, v in {'a': 1}.items() %}{{ k }}{{ v }}{% endfor %}.", "a1."],
    ["{% set is_set = not conflicts %}{% set text %}{{ is_set }}{% endset %}{{ text }}", "True"],
    [
      "{% macro show(x=[]) %}{{ 'y' if x else 'n' }}{% endmacro %}{{ show() }}{{ show([1]) }}",
      "ny",
    ],
    ["  {# a comment takes its line #}\n{{ '{#' }}", "{#"],
    [
      "{{ 'one two three' | textwrap(7) | curly_quote() | prepend_to_line('> ') | join() }}",
      "> {one two}\n> {three}",
    ],
    [
      "{% for kind, cmd in environment_modifications %}{{ kind }} {{ cmd.name }},{% endfor %}.",
      "PrependPath PATH,PrependPath CMAKE_PREFIX_PATH,.",
    ],
  ];
  const joined = (side: number) => cases.map((pair) => `${pair[side]}|`).join("\n");
  const fixture = await fixtureWith({ site: joined(0) });
  await fixture.refresh();
  expect(fixture.lines(app, "").join("\n")).toBe(joined(1));
});

test.each([
  ["line one\n{% if %}", /site.*Line 2/],
  ["{{ spec.name | shout }}", /filter not found: shout/],
  ['{% extends "absent" %}', /absent was not found/],
])("the faulty template %j is reported, and nothing is written", async (site, message) => {
  const fixture = await fixtureWith({ site });
  await expect(fixture.refresh()).rejects.toMatchObject({
    name: "TspackError",
    message: expect.stringMatching(message),
  });
  expect(fixture.files()).toEqual([]);
});
