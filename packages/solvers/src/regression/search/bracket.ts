/** A knob's value, and by how much the penalty was too strong there; negative if too weak. */
export type Sample = { knob: number; miss: number };

export type BracketState<T> = {
  strong?: T;
  weak?: T;
  last?: T;
  /** Of the miss against the knob, through the last two samples; 0 if they gave none to trust. */
  slope: number;
  /** The lengths of the last two moves within the bracket. */
  move: number;
  moveBefore: number;
  /** The length of the last move, if it changed nothing; otherwise 0. */
  futile: number;
};

/** The most that the knob is multiplied or divided by before the root is bracketed. */
const STRIDE = 5;

/**
 * Finds where the miss is zero, by secant steps with bisection as the safeguard. For the lasso the
 * curves are broken lines, so a secant through two points on the root's own piece is exact.
 */
export class Bracket<T extends Sample> {
  /** `direction` is 1 if a larger knob weakens the penalty, and −1 if it strengthens it. */
  constructor(
    private readonly direction: 1 | -1,
    readonly state: BracketState<T> = { slope: 0, move: 0, moveBefore: 0, futile: 0 },
  ) {}

  /** As a share of the larger end; 1 until there are two. */
  get width(): number {
    const { strong, weak } = this.state;
    if (!strong || !weak) return 1;
    return Math.abs(strong.knob - weak.knob) / Math.max(strong.knob, weak.knob) || 0;
  }

  add(sample: T): void {
    const { state } = this;
    const { last } = state;
    state.futile = last?.miss === sample.miss ? Math.abs(sample.knob - last.knob) : 0;
    if (last && last.knob !== sample.knob) {
      const slope = (sample.miss - last.miss) / (sample.knob - last.knob);
      const sound = Number.isFinite(slope) && slope * this.direction < 0;
      // Close samples may differ by their errors alone, which says nothing against the old slope.
      const close = Math.abs(sample.knob - last.knob) < 1e-3 * sample.knob;
      if (sound || !close) state.slope = sound ? slope : 0;
    }
    state.last = state[sample.miss > 0 ? 'strong' : 'weak'] = sample;
  }

  /** Drops the samples, for when they were too rough or the root has moved. The slope stays. */
  forget(): void {
    const { state } = this;
    delete state.strong;
    delete state.weak;
    delete state.last;
    state.move = state.moveBefore = 0;
  }

  /** The knob to try after `sample`. `guess` stands in for the slope where there is none. */
  next({ knob, miss }: Sample, guess: number): number {
    const { state } = this;
    const { strong, weak } = state;
    const move = -miss / (state.slope || guess);
    if (strong && weak) {
      const [low, high] = [Math.min(strong.knob, weak.knob), Math.max(strong.knob, weak.knob)];
      const shrinking = state.moveBefore === 0 || Math.abs(move) < state.moveBefore / 2;
      const good = shrinking && low < knob + move && knob + move < high;
      const next = good ? knob + move : low > 0 ? Math.sqrt(low) * Math.sqrt(high) : high / STRIDE;
      [state.moveBefore, state.move] = [state.move, Math.abs(next - knob)];
      return next;
    }
    if (!Number.isFinite(move)) return miss * this.direction > 0 ? knob * STRIDE : knob / STRIDE;
    // Near the root a slight overshoot brackets it, where secant steps might stay on one side.
    // A gap can be of second order in the knob, and then a solve does not notice a short move.
    const length = Math.abs(move) * (Math.abs(move) < 0.01 * knob ? 1.1 : 1);
    const next = knob + Math.sign(move) * Math.max(length, 10 * state.futile);
    return Math.max(knob === 0 ? next : Math.min(next, knob * STRIDE), knob / STRIDE);
  }
}
