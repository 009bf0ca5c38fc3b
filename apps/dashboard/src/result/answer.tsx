import type { ResultView } from '@proxfleet/jobs/internal';
import { useMemo } from 'preact/hooks';
import { Coefficients } from './coefficients.js';
import { Distances } from './distances.js';
import { Path } from './path.js';
import { Pictures } from './pictures.js';
import { Signal } from './signal.js';

/** With fewer named coefficients than this, their list says all that a stem plot would. */
const MANY_NAMES = 50;

/** The views that suit a result. */
export function Answer({ result }: { result: ResultView }) {
  // The same elements again tell Preact that nothing here has changed.
  return useMemo(() => {
    const { summary, counts, coefficients, stems, pictures } = result;
    const { path, distances } = summary;
    return (
      <>
        {pictures && <Pictures pictures={pictures} shape={summary.imageShape ?? summary.shape} />}
        <div class="columns">
          {coefficients && <Coefficients list={coefficients} counts={counts} />}
          {distances && (
            <Distances
              distances={distances}
              count={counts.constraints}
              met={summary.status === 'converged'}
            />
          )}
          {stems && (!coefficients || counts.entries >= MANY_NAMES) && (
            <Signal stems={stems} entries={counts.entries} complex={summary.complex} />
          )}
        </div>
        {path && path.length > 0 && <Path path={path} chosen={summary.lambda} />}
      </>
    );
  }, [result]);
}
