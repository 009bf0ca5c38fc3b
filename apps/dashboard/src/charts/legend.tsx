import { figure, whole } from '../wording.js';
import { nearest, type Chart, type Colour, type Series } from './chart.js';

/** Names the x axis and what is drawn, and gives the values under the cursor, which is at `x`. */
export function Legend({ chart, x }: { chart: Chart; x?: number }) {
  const { series, rules = [], rings, xLabel, digits } = chart;
  const valueOf = ({ x: places, y }: Series) => {
    if (x === undefined || x > 1.000001 * places[places.length - 1]) return undefined;
    return y[nearest(places, x)] ?? undefined;
  };
  const named = series.length > 1;
  const distinctRules = new Map(rules.map(({ label, colour }) => [label, colour]));
  return (
    <div class="legend">
      <p class="axis-name">
        {xLabel}
        {x !== undefined && <b> {chart.wholeX ? whole(x) : figure(x)}</b>}
        {x !== undefined && !named && <b>: {figure(valueOf(series[0]), digits)}</b>}
      </p>
      <ul>
        {named &&
          series.map((line) => (
            <li>
              <Swatch colour={line.colour} />
              <span class="name">{line.label}</span>
              {valueOf(line) !== undefined && <b>{figure(valueOf(line), digits)}</b>}
            </li>
          ))}
        {[...distinctRules].map(([label, colour]) => (
          <li>
            <Swatch colour={colour} shape="dashed" />
            {label}
          </li>
        ))}
        {rings && rings.points.length > 0 && (
          <li>
            <Swatch colour="text" shape="ring" />
            {rings.label}
          </li>
        )}
      </ul>
    </div>
  );
}

export function Swatch({ colour, shape }: { colour: Colour; shape?: 'dashed' | 'ring' }) {
  return <span class={`swatch ${shape ?? ''}`} style={{ color: `var(--${colour})` }} />;
}
