// A grid of line charts as SVG. A charting library would need a browser to draw these few shapes.

const [WIDTH, HEIGHT] = [380, 260];
const MARGIN = { left: 62, right: 18, top: 36, bottom: 52 };
const LEGEND_LINE = 18;
/** Okabe and Ito's palette, which readers who are colour-blind can tell apart. */
const COLOURS = ['#000', '#d55e00', '#e69f00', '#0072b2', '#56b4e9', '#009e73', '#cc79a7', '#999'];
const DASHES = ['none', 'none', '6 3', 'none', '6 3', '2 3', 'none', '6 3'];

const text = (x, y, words, more = 'text-anchor="middle"') =>
  `<text x="${x}" y="${y}" ${more}>${words}</text>`;

const dot = ([x, y], colour) =>
  `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="3.5" fill="${colour}"/>`;

const named = ({ show = String }, tick) => show(tick);

function line(points, style) {
  const places = points.map((point) => point.map((value) => value.toFixed(1)).join(','));
  return `<polyline points="${places.join(' ')}" fill="none" ${style}/>`;
}

function chart({ title, curves }, { x, y }, dots) {
  const share = ({ ticks }, value) => (value - ticks[0]) / (ticks.at(-1) - ticks[0]);
  const across = (value) => WIDTH * share(x, value);
  const down = (value) => HEIGHT * (1 - share(y, value));
  const level = (height, from, to) => [from, to].map((at) => [at, height]);
  const drawn = curves.flatMap(({ label, points }, k) => {
    if (!label) return [];
    const places = points.map(([a, b]) => [across(a), down(b)]);
    const style = `stroke="${COLOURS[k]}" stroke-width="2" stroke-dasharray="${DASHES[k]}"`;
    const [left, height] = [
      (k % 2) * (WIDTH / 2),
      HEIGHT + MARGIN.bottom + LEGEND_LINE * (0.5 + (k >> 1)),
    ];
    return [
      line(places, style),
      ...(dots ? places.map((place) => dot(place, COLOURS[k])) : []),
      line(level(height, left, left + 24), style),
      text(left + 30, height + 4, label, ''),
    ];
  });
  return [
    text(WIDTH / 2, -16, title, 'text-anchor="middle" font-weight="bold" font-size="14"'),
    ...y.ticks.map((tick) =>
      line(level(down(tick), 0, WIDTH), `stroke="${tick === y.goal ? '#666' : '#ddd'}"`),
    ),
    ...y.ticks.map((tick) => text(-8, down(tick) + 4, named(y, tick), 'text-anchor="end"')),
    ...x.ticks.map((tick) => text(across(tick).toFixed(1), HEIGHT + 18, named(x, tick))),
    text(WIDTH / 2, HEIGHT + 38, x.label),
    text(-HEIGHT / 2, -42, y.label, 'text-anchor="middle" transform="rotate(-90)"'),
    ...drawn,
  ];
}

/**
 * A panel is { title, curves }, a curve { label, points }, and an axis { label, ticks, show }. The
 * tick `y.goal` is darker. A curve with no label is left out, and the others keep their colours.
 */
export function lineCharts(panels, axes, { columns = panels.length, dots = false } = {}) {
  const legendLines = Math.ceil(Math.max(...panels.map(({ curves }) => curves.length)) / 2);
  const across = MARGIN.left + WIDTH + MARGIN.right;
  const down = MARGIN.top + HEIGHT + MARGIN.bottom + LEGEND_LINE * (legendLines + 0.5);
  const width = across * Math.min(columns, panels.length);
  const height = down * Math.ceil(panels.length / columns);
  const corner = (k) =>
    `${(k % columns) * across + MARGIN.left} ${Math.floor(k / columns) * down + MARGIN.top}`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-family="sans-serif" font-size="12">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...panels.flatMap((panel, k) => [
      `<g transform="translate(${corner(k)})">`,
      ...chart(panel, axes, dots),
      '</g>',
    ]),
    '</svg>\n',
  ].join('\n');
}
