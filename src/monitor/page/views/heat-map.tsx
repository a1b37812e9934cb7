import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Matrix } from "../../api-types.ts";
import { PackageName, Status } from "../labels.tsx";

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

export function HeatMap({ matrix }: { matrix: Matrix }): VNode {
  const [choice, choose] = useState<Choice>();
  return (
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
                        class={isOriginal ? `${verdict} original` : verdict}
                        aria-pressed={choice?.[0] === rowIndex && choice[1] === column}
                        onClick={() => choose([rowIndex, column])}
                      >
                        {isOriginal ? "as built" : verdict}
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
  );
}
