import type { VNode } from "preact";
import type { Matrix } from "../../api-types.ts";
import { packagesOfMatrix } from "../../matrix-packages.ts";
import { TellingApart } from "../differences.tsx";
import { PackageName, Status } from "../labels.tsx";
import { linkTo } from "../route.ts";

type Row = Matrix["rows"][number];
type Choice = readonly [row: number, column: number];

const RowName = ({ row: { consumer, original } }: { row: Row }): VNode => (
  <>
    <span class="consumer">{consumer ? <PackageName of={consumer} /> : "any user"}</span>{" "}
    <span class="muted">{consumer ? "built with" : "of"}</span> <PackageName of={original} />
  </>
);

function Evidence({ matrix, choice: [row, column] }: { matrix: Matrix; choice: Choice }): VNode {
  const { verdict, evidence } = matrix.rows[row].cells[column];
  return (
    <>
      <h2>
        <PackageName of={matrix.replacements[column]} /> <span class="muted">for</span>{" "}
        <RowName row={matrix.rows[row]} />
      </h2>
      <Status status={verdict} />
      {evidence.length === 0 && <p>Nothing that it uses has changed.</p>}
      {evidence.map(({ message, details }) => (
        <>
          <p>{message}</p>
          {details && <pre>{details.join("\n")}</pre>}
        </>
      ))}
    </>
  );
}

/** A cell is named in the address as ROW-COLUMN, each from 1. */
function choiceOf({ rows, replacements }: Matrix, cell = ""): Choice | undefined {
  const [row, column] = cell.split("-").map((part) => Number(part) - 1);
  return rows[row]?.cells[column] && replacements[column] ? [row, column] : undefined;
}

export function HeatMap({ matrix, cell }: { matrix: Matrix; cell?: string }): VNode {
  const choice = choiceOf(matrix, cell);
  // The address names the matrix too, or a newer one would take its place.
  const choose = ([row, column]: Choice): void =>
    location[cell ? "replace" : "assign"](
      linkTo(["matrices", matrix.id], { cell: `${row + 1}-${column + 1}` }),
    );
  return (
    <TellingApart packages={packagesOfMatrix(matrix)}>
      <section class="heat-map">
        <div class="card scrolling">
          <table>
            <thead>
              <tr>
                <td />
                {matrix.replacements.map((library) => (
                  <th scope="col">
                    <PackageName of={library} />
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {matrix.rows.map((row, rowIndex) => (
                <tr>
                  <th scope="row">
                    <RowName row={row} />
                  </th>
                  {row.cells
                    .slice(0, matrix.replacements.length)
                    .map(({ verdict, isOriginal }, column) => (
                      <td>
                        <button
                          class={isOriginal && verdict === "safe" ? "safe original" : verdict}
                          aria-pressed={choice?.[0] === rowIndex && choice[1] === column}
                          onClick={() => choose([rowIndex, column])}
                        >
                          {isOriginal && verdict === "safe" ? "as built" : verdict}
                        </button>
                      </td>
                    ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
        <aside class="card evidence" aria-live="polite">
          {choice ? (
            <Evidence matrix={matrix} choice={choice} />
          ) : (
            <span class="muted">Choose a cell to see its evidence.</span>
          )}
        </aside>
      </section>
    </TellingApart>
  );
}
