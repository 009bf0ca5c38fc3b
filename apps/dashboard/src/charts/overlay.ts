import type uPlot from 'uplot';
import type { Colour } from './chart.js';
import type { Drawing } from './drawing.js';

/** With more stems than one in this many pixels, their heads would only blot the chart. */
const PIXELS_PER_HEAD = 4;

export function cssColour(name: Colour | 'quiet' | 'grid' | 'surface'): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

export function chartFont(scale = 1): string {
  return `${12 * scale}px ${getComputedStyle(document.body).fontFamily}`;
}

/** Draws what uPlot has no series for: stems, error bars, rules and rings. */
export function drawOverlay(plot: uPlot, { chart, xScale, yScale }: Drawing): void {
  const { ctx, bbox } = plot;
  const unit = devicePixelRatio;
  const across = (x: number) => plot.valToPos(xScale.place(x), 'x', true);
  const down = (y: number) => plot.valToPos(yScale.place(y), 'y', true);
  const segment = (x0: number, y0: number, x1: number, y1: number) => {
    ctx.moveTo(x0, y0);
    ctx.lineTo(x1, y1);
  };
  const circle = (x: number, y: number, radius: number) => {
    ctx.moveTo(across(x) + radius * unit, down(y));
    ctx.arc(across(x), down(y), radius * unit, 0, 2 * Math.PI);
  };
  const begin = (colour: Colour, width: number) => {
    ctx.strokeStyle = ctx.fillStyle = cssColour(colour);
    ctx.lineWidth = width * unit;
    ctx.beginPath();
  };
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left - 4 * unit, 0, bbox.width + 8 * unit, bbox.top + bbox.height);
  ctx.clip();

  for (const { x, y, shape, spread, colour } of chart.series) {
    const heads = x.length * PIXELS_PER_HEAD * unit < bbox.width;
    begin(colour, 1);
    if (shape === 'stems') segment(bbox.left, down(0), bbox.left + bbox.width, down(0));
    y.forEach((value, k) => {
      const [at, half] = [across(x[k]), spread?.[k]];
      if (value === null) return;
      if (half) segment(at, down(value - half), at, down(value + half));
      if (shape === 'stems') segment(at, down(0), at, down(value));
      if (shape === 'stems' && heads) circle(x[k], value, 2.2);
    });
    ctx.globalAlpha = spread ? 0.45 : 1;
    ctx.stroke();
    ctx.fill();
    ctx.globalAlpha = 1;
  }

  begin('text', 1.2);
  for (const { x, y } of chart.rings?.points ?? []) circle(x, y, 2.8);
  ctx.fillStyle = cssColour('surface');
  ctx.fill();
  ctx.stroke();

  ctx.setLineDash([5 * unit, 4 * unit]);
  for (const { axis, at, colour } of chart.rules ?? []) {
    begin(colour, 1.4);
    if (axis === 'x') segment(across(at), bbox.top, across(at), bbox.top + bbox.height);
    else segment(bbox.left, down(at), bbox.left + bbox.width, down(at));
    ctx.stroke();
  }
  ctx.restore();
}
