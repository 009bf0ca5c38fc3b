import { createHmac } from 'node:crypto';

/**
 * The secret in a dashboard's address. It opens the dashboard and nothing else, and the token cannot
 * be worked out from it, so the token itself is never printed.
 */
export function dashboardKey(token: string): string {
  return createHmac('sha256', token).update('proxfleet dashboard').digest('hex');
}

/**
 * The address that logs a browser in, to the overview or to one job. The key is in the fragment,
 * which a browser sends to nobody.
 */
export function dashboardAddress(url: string, token: string, jobId?: string): string {
  const { origin } = new URL(url.replace(/^ws/, 'http'));
  return `${origin}/#${jobId ? `/jobs/${jobId}?` : ''}token=${dashboardKey(token)}`;
}
