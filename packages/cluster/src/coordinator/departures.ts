import type { NodeView } from '../dashboard/updates.js';
import { SHUT_DOWN } from '../wire/worker-messages.js';
import type { Member } from './member.js';

const SHOWN_MILLISECONDS = 600_000;
const MOST_SHOWN = 20;

/** Workers that were lost a short while ago, and have not come back. */
export class Departures {
  private lost: { view: NodeView; at: number }[] = [];

  get views(): NodeView[] {
    return this.lost.filter(({ at }) => Date.now() - at < SHOWN_MILLISECONDS).map((it) => it.view);
  }

  left({ status }: Member, reason: string): void {
    if (reason === SHUT_DOWN) return;
    const view: NodeView = { ...status, job: undefined, health: 'lost', detail: reason };
    this.lost = [...this.lost, { view, at: Date.now() }].slice(-MOST_SHOWN);
  }

  joined({ name }: Member): void {
    this.lost = this.lost.filter(({ view }) => view.name !== name);
  }
}
