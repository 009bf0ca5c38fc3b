import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { whole } from '../wording.js';

/** The first `few` of `items`, and a button that shows the rest. */
export function useShortList<T>(items: T[], few: number): [shown: T[], button: ComponentChildren] {
  const [open, setOpen] = useState(false);
  if (items.length <= few) return [items, null];
  const button = (
    <button class="more" aria-expanded={open} onClick={() => setOpen(!open)}>
      {open ? 'Show fewer' : `Show ${whole(items.length - few)} more`}
    </button>
  );
  return [open ? items : items.slice(0, few), button];
}
