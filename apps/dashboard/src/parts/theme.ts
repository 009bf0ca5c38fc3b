import { createContext } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { recall, remember } from '../storage.js';

export type Theme = 'light' | 'dark';

/** Charts draw on a canvas, so they must be told when the colours change. */
export const ThemeContext = createContext<Theme>('light');

const prefersDark = matchMedia('(prefers-color-scheme: dark)');
const systemTheme = (): Theme => (prefersDark.matches ? 'dark' : 'light');

/** The system's theme, unless the user has switched away from it. */
export function useTheme(): [theme: Theme, toggle: () => void] {
  const [system, setSystem] = useState(systemTheme);
  const [chosen, setChosen] = useState(() => recall('theme'));
  useEffect(() => {
    const follow = () => setSystem(systemTheme());
    prefersDark.addEventListener('change', follow);
    return () => prefersDark.removeEventListener('change', follow);
  }, []);
  const theme = chosen === 'light' || chosen === 'dark' ? chosen : system;
  // Set now and not in an effect, as the charts' effects run first and read the colours.
  const { dataset } = document.documentElement;
  if (dataset.theme !== theme) dataset.theme = theme;

  function toggle(): void {
    const other = theme === 'dark' ? 'light' : 'dark';
    const choice = other === system ? undefined : other;
    remember('theme', choice);
    setChosen(choice);
  }
  return [theme, toggle];
}
