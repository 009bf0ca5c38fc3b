import type { Fault } from '@proxfleet/cluster/internal';
import { useEffect, useRef } from 'preact/hooks';

const EXAMPLE = 'kind: regression\nmatrix: A.npy\ntarget: b.npy\nlambdaRatio: 0.1';
const LEAST_LINES = 14;

interface Props {
  text: string;
  faults: Fault[];
  onText: (text: string) => void;
}

/** A job's text with numbered lines. Each fault marks its line, and is spelt out under the text. */
export function Editor({ text, faults, onText }: Props) {
  const area = useRef<HTMLTextAreaElement>(null);
  const scroller = useRef<HTMLDivElement>(null);
  const lines = text.split('\n');
  const rows = Math.max(LEAST_LINES, lines.length + 1);
  const marked = new Map(faults.toReversed().map(({ line, message }) => [line, message]));

  function goTo(line: number): void {
    const start = lines.slice(0, line - 1).reduce((sum, it) => sum + it.length + 1, 0);
    const end = start + (lines[line - 1]?.length ?? 0);
    area.current?.setSelectionRange(end, end);
    area.current?.focus({ preventScroll: true });
    scroller.current?.querySelector(`[data-line="${line}"]`)?.scrollIntoView({ block: 'nearest' });
  }
  useEffect(() => {
    const line = faults.at(0)?.line;
    if (line) goTo(line);
  }, [faults]);

  return (
    <>
      <div class="editor" ref={scroller}>
        <pre aria-hidden="true">{lines.map((_, k) => k + 1).join('\n')}</pre>
        <textarea
          ref={area}
          aria-label="Job text"
          aria-invalid={faults.length > 0}
          aria-describedby="faults"
          placeholder={EXAMPLE}
          required
          spellcheck={false}
          autocapitalize="off"
          wrap="off"
          rows={rows}
          value={text}
          onInput={({ currentTarget }) => onText(currentTarget.value)}
        />
        {[...marked].map(
          ([line, message]) =>
            line && (
              <div class="flag" aria-hidden="true" data-line={line} style={{ '--line': line - 1 }}>
                <span>{lines[line - 1]?.slice(0, 200)}</span>
                {message}
              </div>
            ),
        )}
      </div>
      <ul id="faults" role="alert">
        {faults.map(({ line, message }) => (
          <li class="fault">
            {line && (
              <button type="button" class="link" onClick={() => goTo(line)}>
                Line {line}
              </button>
            )}{' '}
            {message}
          </li>
        ))}
      </ul>
    </>
  );
}
