import { useShortList } from '../parts/short-list.js';

const FEW = 10;

interface Props {
  headings: [name: string, value: string];
  /** `text` is how the value is written, and `size` how far its bar goes, and which way. */
  rows: { name: string; text: string; size: number }[];
}

/** Named values, each with a bar. The bars share a zero line that leaves each side enough room. */
export function BarTable({ headings, rows }: Props) {
  const [shown, more] = useShortList(rows, FEW);
  const sizes = rows.map(({ size }) => size);
  const low = Math.min(0, ...sizes);
  const range = Math.max(0, ...sizes) - low || 1;
  const barOf = (size: number) => ({
    marginLeft: `${(100 * (Math.min(0, size) - low)) / range}%`,
    width: `${(100 * Math.abs(size)) / range}%`,
  });
  return (
    <>
      <table class="bars">
        <thead>
          <tr>
            <th>{headings[0]}</th>
            <th class="number">{headings[1]}</th>
            <td />
          </tr>
        </thead>
        <tbody>
          {shown.map(({ name, text, size }) => (
            <tr>
              <th scope="row">{name}</th>
              <td class="number">{text}</td>
              <td>
                {size !== 0 && (
                  <span class={size < 0 ? 'signed below' : 'signed'} style={barOf(size)} />
                )}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {more}
    </>
  );
}
