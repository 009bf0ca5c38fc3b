/** The largest ‖x‖ so far. A thousandth of it is the scale of a certificate whose own terms vanish. */
export class Reach {
  constructor(public largest = 0) {}

  get floor(): number {
    return 1e-3 * this.largest;
  }

  note(size: number): void {
    if (Number.isFinite(size)) this.largest = Math.max(this.largest, size);
  }
}
