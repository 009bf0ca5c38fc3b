import type { ComponentChildren } from 'preact';

export type Tone = 'good' | 'busy' | 'warn' | 'bad' | 'plain';

interface CardProps {
  title: string;
  /** A remark or a control, opposite the title. */
  aside?: ComponentChildren;
  children: ComponentChildren;
}

export function Card({ title, aside, children }: CardProps) {
  return (
    <section class="card" aria-label={title}>
      <div class="card-head">
        <h2>{title}</h2>
        {aside && <div class="quiet">{aside}</div>}
      </div>
      {children}
    </section>
  );
}

export function Badge({ tone, children }: { tone: Tone; children: ComponentChildren }) {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Callout({ tone, children }: { tone: Tone; children: ComponentChildren }) {
  return <p class={`callout ${tone}`}>{children}</p>;
}

export interface Figure {
  label: string;
  value: string;
  note?: string;
  tone?: Tone;
}

/** A row of headline numbers. */
export function Figures({ figures }: { figures: (Figure | false | undefined)[] }) {
  return (
    <dl class="figures">
      {figures.map(
        (figure) =>
          figure && (
            <div key={figure.label}>
              <dt>{figure.label}</dt>
              <dd class="value">{figure.value}</dd>
              {figure.note && <dd class={`note ${figure.tone ?? 'plain'}`}>{figure.note}</dd>}
            </div>
          ),
      )}
    </dl>
  );
}

/** A bar that fills `share` of its track. Its number is always written beside it. */
export function Meter({ share, tone = 'busy' }: { share: number; tone?: Tone }) {
  return (
    <span class={`meter ${tone}`} aria-hidden="true">
      <span style={{ width: `${100 * Math.min(1, share || 0)}%` }} />
    </span>
  );
}
