// Line charts side by side as SVG. A charting library would need a browser to draw these few shapes.

const [WIDTH, HEIGHT] = [380, 260];
const MARGIN = { left: 62, right: 18, top: 36, bottom: 52 };
const LEGEND_LINE = 18;
/** Okabe and Ito's palette, which readers who are colour-blind can tell apart. */
const COLOURS = ['#000', '#d55e00', '#e69f00', '#0072b2', '#56b4e9', '#009e73', '#cc79a7', '#999'];
const DASHES = ['none', 'none', '6 3', 'none', '6 3', '2 3', 'none', '6 3'];

const text = (x, y, words, more = 'text-anchor="middle"') =>
  `<text x="${x}" y="${y}" ${more}>${words}</text>`;

function line(points, style) {
  const places = points.map((point) => point.map((value) => value.toFixed(1)).join(','));
  return `<polyline points="${places.join(' ')}" fill="none" ${style}/>`;
}

function chart({ title, curves }, { x, y }) {
  const share = ({ ticks }, value) => (value - ticks[0]) / (ticks.at(-1) - ticks[0]);
  const across = (value) => WIDTH * share(x, value);
  const down = (value) => HEIGHT * (1 - share(y, value));
  const level = (height, from, to) => [from, to].map((at) => [at, height]);
  const drawn = curves.flatMap(({ label, points }, k) => {
    const style = `stroke="${COLOURS[k]}" stroke-width="2" stroke-dasharray="${DASHES[k]}"`;
    const [left, height] = [
      (k % 2) * (WIDTH / 2),
      HEIGHT + MARGIN.bottom + LEGEND_LINE * (0.5 + (k >> 1)),
    ];
    return [
      line(
        points.map(([a, b]) => [across(a), down(b)]),
        style,
      ),
      line(level(height, left, left + 24), style),
      text(left + 30, height + 4, label, ''),
    ];
  });
  return [
    text(WIDTH / 2, -16, title, 'text-anchor="middle" font-weight="bold" font-size="14"'),
    ...y.ticks.map((tick) => line(level(down(tick), 0, WIDTH), 'stroke="#ddd"')),
    ...y.ticks.map((tick) => text(-8, down(tick) + 4, tick, 'text-anchor="end"')),
    ...x.ticks.map((tick) => text(across(tick).toFixed(1), HEIGHT + 18, tick)),
    text(WIDTH / 2, HEIGHT + 38, x.label),
    text(-HEIGHT / 2, -42, y.label, 'text-anchor="middle" transform="rotate(-90)"'),
    ...drawn,
  ];
}

/** A panel is { title, curves }, a curve { label, points }, and an axis { label, ticks }. */
export function lineCharts(panels, axes) {
  const each = MARGIN.left + WIDTH + MARGIN.right;
  const legendLines = Math.ceil(Math.max(...panels.map(({ curves }) => curves.length)) / 2);
  const width = each * panels.length;
  const height = MARGIN.top + HEIGHT + MARGIN.bottom + LEGEND_LINE * (legendLines + 0.5);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-family="sans-serif" font-size="12">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...panels.flatMap((panel, k) => [
      `<g transform="translate(${k * each + MARGIN.left} ${MARGIN.top})">`,
      ...chart(panel, axes),
      '</g>',
    ]),
    '</svg>\n',
  ].join('\n');
}
