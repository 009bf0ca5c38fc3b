import { ProxfleetError } from '@proxfleet/core';
import { Channel } from '../wire/channel.js';
import {
  fromClient,
  type Answer,
  type ClusterEvent,
  type FromClient,
  type Question,
  type ToClient,
} from '../wire/client-messages.js';
import type { Line } from '../wire/line.js';
import { admit } from './admission.js';
import type { Context } from './entry.js';
import type { Queue } from './queue.js';
import { READING_PATIENCE } from './settings.js';

/** A client this many bytes behind misses progress, so that it never slows a solve. */
const LAGGING_BYTES = 1 << 18;

/** Answers one client's questions, and sends it the events that it watches. */
export class ClientSession {
  readonly channel: Channel<FromClient, ToClient>;
  private readonly watched = new Set<string>();
  private watchesAll = false;

  constructor(
    line: Line,
    private readonly queue: Queue,
    private readonly context: Context,
  ) {
    this.channel = new Channel(line, fromClient, ({ request, question }) => {
      const reply = (answer: Answer) => this.channel.send({ request, answer });
      this.answer(question).then(reply, (thrown) => {
        reply({ type: 'error', error: ProxfleetError.from(thrown).toJSON() });
      });
    });
    this.channel.expectLife(context.settings.heartbeatTimeout, () => READING_PATIENCE);
  }

  offer(event: ClusterEvent): void {
    if (event.type === 'progress' && this.channel.backlog > LAGGING_BYTES) return;
    const id = event.type === 'job' ? event.status.id : event.type === 'progress' ? event.id : '';
    if (this.watchesAll || this.watched.has(id)) this.channel.send({ event });
  }

  private async answer(question: Question): Promise<Answer> {
    const { queue } = this;
    if (question.type === 'submit') return admit(question, queue, this.context.state);
    if (question.type === 'overview' || question.id === undefined) {
      this.watchesAll ||= question.type === 'watch';
      const jobs = [...queue.entries.values()].map(({ status }) => status);
      return { type: 'overview', jobs, workers: queue.members.map(({ status }) => status) };
    }
    const entry = queue.find(question.id);
    if (question.type === 'watch') this.watched.add(entry.id);
    if (question.type === 'cancel') queue.cancel(entry);
    return { type: 'status', status: entry.status };
  }
}
