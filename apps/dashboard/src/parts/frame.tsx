import type { ComponentChildren } from 'preact';
import { useEffect } from 'preact/hooks';
import { ThemeContext, useTheme } from './theme.js';

interface FrameProps {
  /** What goes in the top bar, after the name. */
  bar?: ComponentChildren;
  /** What goes between the bar and the page. */
  banner?: ComponentChildren;
  stale?: boolean;
  children: ComponentChildren;
}

/** The top bar and the page under it. */
export function Frame({ bar, banner, stale, children }: FrameProps) {
  const [theme, toggle] = useTheme();
  const switchTo = `Switch to the ${theme === 'dark' ? 'light' : 'dark'} theme`;
  return (
    <ThemeContext.Provider value={theme}>
      <header>
        <div class="bar">
          <span class="brand">
            <svg viewBox="0 0 24 24" aria-hidden="true">
              <rect width="24" height="24" rx="6" />
              <path d="M7 6.5v11M12 11.5v6M17 15.5v2" />
            </svg>
            <span>proxfleet</span>
          </span>
          {bar}
          <button class="icon" onClick={toggle} aria-label={switchTo} title={switchTo}>
            <svg viewBox="0 0 20 20" aria-hidden="true">
              <circle cx="10" cy="10" r="7" fill="none" stroke="currentColor" stroke-width="1.6" />
              <path d="M10 3a7 7 0 0 1 0 14z" fill="currentColor" />
            </svg>
          </button>
        </div>
        {banner}
      </header>
      <main class={stale ? 'stale' : undefined} tabIndex={-1}>
        {children}
      </main>
    </ThemeContext.Provider>
  );
}

interface HeadingProps {
  title: string;
  badge?: ComponentChildren;
  actions?: ComponentChildren;
  /** A line under the title. */
  children?: ComponentChildren;
}

/** A page's title, which the browser's tab gets too. */
export function Heading({ title, badge, actions, children }: HeadingProps) {
  useEffect(() => {
    document.title = `${title} · proxfleet`;
  }, [title]);
  return (
    <div class="heading">
      <div>
        <div class="title">
          <h1>{title}</h1>
          {badge}
        </div>
        {children && <p class="quiet">{children}</p>}
      </div>
      {actions && <div class="actions">{actions}</div>}
    </div>
  );
}
