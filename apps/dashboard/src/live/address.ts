import { useEffect, useState } from 'preact/hooks';
import { recall, remember } from '../storage.js';

/** As many as there are colours to tell them apart. */
export const MOST_COMPARED = 8;

export interface Route {
  page: 'cluster' | 'jobs' | 'compare' | 'submit';
  /** The jobs that the page shows. */
  ids: string[];
}

export const jobLink = (id: string) => `#/jobs/${id}`;
export const compareLink = (ids: string[]) => `#/compare/${ids.join()}`;

function routeOf(fragment: string): Route {
  const [, page, list = ''] = fragment.split('/');
  const ids = [...new Set(list.match(/\w{1,64}/g))].slice(0, MOST_COMPARED);
  if (page === 'jobs' && ids.length > 0) return { page, ids: ids.slice(0, 1) };
  if (page === 'compare' && ids.length > 0) return { page, ids };
  return { page: page === 'submit' ? page : 'cluster', ids: [] };
}

/** Takes a token out of the address bar, and so out of the back button's reach and of copied links. */
function takeToken(): string | undefined {
  const { search, hash, pathname } = location;
  const text = /[#?&]token=([^&#]+)/.exec(search + hash)?.[1];
  if (text === undefined) return undefined;
  history.replaceState(null, '', pathname + hash.replace(/[#?&]token=.*/, ''));
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Where the user is, and the token that came in the address or was kept from before. */
export function useAddress() {
  const [token, setToken] = useState(() => takeToken() ?? recall('token'));
  const [route, setRoute] = useState(() => routeOf(location.hash));
  useEffect(() => {
    const onChange = () => {
      const given = takeToken();
      if (given) setToken(given);
      setRoute(routeOf(location.hash));
      scrollTo(0, 0);
      document.querySelector('main')?.focus({ preventScroll: true });
    };
    addEventListener('hashchange', onChange);
    return () => removeEventListener('hashchange', onChange);
  }, []);
  const signOut = () => {
    remember('token', undefined);
    setToken(undefined);
  };
  return { route, token, signIn: setToken, signOut };
}
