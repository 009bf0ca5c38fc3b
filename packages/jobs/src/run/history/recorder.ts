import type { Activity, Goal, History, Mark, RankTime, Sample } from './history.js';
import { thinRanks, thinSamples } from './thinning.js';

/** The samples are halved when they pass this. */
const MOST_SAMPLES = 800;
/** Of each event. Past this, the mark with the nearest neighbours goes. */
const MOST_MARKS = 60;

/** Gathers the activity of a job's nodes, over all its runs, into a history of bounded size. */
export class Recorder {
  private samples: Sample[];
  private readonly marks: Record<Mark['event'], Mark[]> = { checkpoint: [], recovery: [] };
  private goal?: Goal;
  private readonly ranksOfNodes = new Map<number, RankTime[]>();

  /** Goes on from an earlier history, if there is one. */
  constructor(earlier?: History) {
    this.samples = earlier?.samples ?? [];
    this.goal = earlier?.goal;
    for (const mark of earlier?.marks ?? []) this.marks[mark.event].push(mark);
    this.ranksOfNodes.set(0, earlier?.ranks ?? []);
  }

  get latest(): { sample?: Sample; goal?: Goal } {
    return { sample: this.samples.at(-1), goal: this.goal };
  }

  get history(): History {
    const ranks = [...this.ranksOfNodes.values()].flat().sort((a, b) => a.rank - b.rank);
    const loads = ranks.map(({ computing }) => computing).sort((a, b) => a - b);
    return {
      version: 1,
      samples: [...this.samples],
      marks: Object.values(this.marks).flat(),
      goal: this.goal,
      ranks: thinRanks(ranks),
      typicalComputing: loads[(loads.length - 1) >> 1] ?? 0,
    };
  }

  /** Call when a run starts, as it may have other ranks than the last. */
  forgetRanks(): void {
    this.ranksOfNodes.clear();
  }

  record(node: number, { samples, goal, ranks }: Activity): void {
    this.ranksOfNodes.set(node, ranks);
    this.goal = goal ?? this.goal;
    for (const sample of samples) {
      // A run that resumes counts its time by another clock than the one before it.
      const seconds = Math.max(sample.seconds, this.samples.at(-1)?.seconds ?? 0);
      this.samples.push({ ...sample, seconds });
    }
    if (this.samples.length > MOST_SAMPLES) {
      this.samples = thinSamples(this.samples, MOST_SAMPLES / 2);
    }
  }

  /** The mark goes at the latest sample, unless it is given a place. */
  mark(event: Mark['event'], place: Omit<Mark, 'event'> | undefined = this.samples.at(-1)): void {
    const marks = this.marks[event];
    marks.push({ event, iterations: place?.iterations ?? 0, seconds: place?.seconds ?? 0 });
    if (marks.length <= MOST_MARKS) return;
    const gaps = marks.slice(2).map(({ seconds }, k) => seconds - marks[k].seconds);
    marks.splice(1 + gaps.indexOf(Math.min(...gaps)), 1);
  }
}
