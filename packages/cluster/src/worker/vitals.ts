import type { Vitals } from '../wire/status.js';

const VITALS_MILLISECONDS = 1000;

/** Reads this process's vitals from time to time, until the function that it returns is called. */
export function watchVitals(onVitals: (vitals: Vitals) => void): () => void {
  let [usage, time] = [process.cpuUsage(), performance.now()];
  const timer = setInterval(() => {
    const { user, system } = process.cpuUsage(usage);
    const cores = (user + system) / 1000 / (performance.now() - time);
    [usage, time] = [process.cpuUsage(), performance.now()];
    onVitals({ resident: process.memoryUsage.rss(), cores: Math.round(10 * cores) / 10 });
  }, VITALS_MILLISECONDS).unref();
  return () => clearInterval(timer);
}
