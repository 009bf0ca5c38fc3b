import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import { ThemeContext } from '../parts/theme.js';
import { nearest, type Chart } from './chart.js';
import { drawingOf } from './drawing.js';
import { Legend } from './legend.js';
import { optionsFor } from './options.js';

/** The arrow keys cross a chart in at most this many steps. */
const KEY_STEPS = 50;

/** Drag to zoom, and double-click to undo it. The pointer or the arrow keys read values off. */
export function Plot({ chart }: { chart: Chart }) {
  const theme = useContext(ThemeContext);
  const holder = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const zoomed = useRef(false);
  const [cursor, setCursor] = useState<number | undefined>(undefined);
  const drawing = useRef(drawingOf(chart));
  if (drawing.current.chart !== chart) drawing.current = drawingOf(chart);
  const looks = chart.series.map(({ colour, shape }) => `${colour} ${shape}`).join();

  useLayoutEffect(() => {
    const element = holder.current as HTMLDivElement;
    const size = () => ({ width: element.clientWidth, height: element.clientHeight });
    const options = optionsFor(drawing, {
      setCursor: [({ cursor: { idx }, data }) => setCursor(data[0][idx ?? -1])],
      setSelect: [() => (zoomed.current = true)],
    });
    const made = new uPlot({ ...options, ...size() }, drawing.current.data, element);
    made.over.addEventListener('dblclick', () => (zoomed.current = false));
    const observer = new ResizeObserver(() => made.setSize(size()));
    observer.observe(element);
    [plot.current, zoomed.current] = [made, false];
    return () => {
      observer.disconnect();
      made.destroy();
    };
  }, [theme, looks, chart.xLabel]);

  useLayoutEffect(() => {
    const { data } = drawing.current;
    if (!plot.current || plot.current.data === data) return;
    plot.current.setData(data, !zoomed.current);
    if (zoomed.current) plot.current.redraw();
  }, [chart]);

  function moveCursor(event: KeyboardEvent): void {
    const places = drawing.current.data[0] as number[];
    const last = places.length - 1;
    const at = cursor === undefined ? last : nearest(places, cursor);
    const stride = Math.ceil(places.length / KEY_STEPS);
    const to = { ArrowLeft: at - stride, ArrowRight: at + stride, Home: 0, End: last }[event.key];
    if (to === undefined || !plot.current || event.altKey) return;
    event.preventDefault();
    const left = plot.current.valToPos(places[Math.max(0, Math.min(last, to))], 'x');
    plot.current.setCursor({ left, top: 0 });
  }

  const { xScale, yScale } = drawing.current;
  const count = Math.max(0, ...chart.series.map(({ x }) => x.length));
  return (
    <figure class="plot">
      <figcaption>
        {chart.title}
        {yScale.log && <span class="quiet"> log scale</span>}
      </figcaption>
      <div
        class="canvas"
        ref={holder}
        role="img"
        tabIndex={0}
        aria-label={`${chart.title} by ${chart.xLabel}, ${count} points. The arrow keys read them.`}
        onKeyDown={moveCursor}
        onBlur={() => plot.current?.setCursor({ left: -10, top: -10 })}
      />
      <Legend chart={chart} x={cursor === undefined ? undefined : xScale.value(cursor)} />
    </figure>
  );
}
