// A browser may forbid storage, above all to a page opened from disk. The page then just forgets.

type Key = 'theme' | 'token';

export function recall(key: Key): string | undefined {
  try {
    return localStorage.getItem(`proxfleet-${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(key: Key, value: string | undefined): void {
  try {
    if (value === undefined) localStorage.removeItem(`proxfleet-${key}`);
    else localStorage.setItem(`proxfleet-${key}`, value);
  } catch {
    // See above.
  }
}
