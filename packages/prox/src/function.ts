/** A function with a cheap proximal map. */
export interface ProxFunction {
  value(x: Float64Array): number;
  /** out = argmin over z of step·f(z) + ½‖z − x‖²; `out` may be `x`. */
  prox(x: Float64Array, step: number, out: Float64Array): void;
}
