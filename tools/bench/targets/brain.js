// `proxfleet mri` on a measured brain scan, beside BART.
import { bartError, prepareScan, raceBart, raceOurs } from '../mri/race.js';
import { measurePeer } from '../peer.js';
import { digits } from '../tables.js';
import { costTarget, speedTarget } from '../target-rows.js';

export default async function brain() {
  const scan = await prepareScan('brain');
  const ours = await raceOurs(scan);
  const peer = measurePeer('BART', () => raceBart(scan));
  const value = peer.missing ? undefined : await bartError(scan);
  return {
    rows: [
      speedTarget('`mri` on a brain, whole command', { ours: ours.seconds, other: peer, least: 1 }),
      costTarget('`mri` on a brain, error', {
        ours: ours.error,
        other: { ...peer, value },
        most: 1.05,
        show: (error) => digits(error, 3),
      }),
    ],
  };
}
