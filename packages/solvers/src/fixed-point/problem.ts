import type { Operator } from '@proxfleet/operators';
import type { ConstraintSet } from '@proxfleet/prox';

/** A caller's map, which should be nonexpansive. It overwrites `out`. */
export interface FixedPointMap {
  apply(x: Float64Array, out: Float64Array): void;
}

export interface LinearMapSpec {
  type: 'jacobi' | 'gauss-seidel' | 'sor';
  operator: Operator;
  target: Float64Array;
  omega?: number;
}

export interface ProxGradientSpec {
  type: 'prox-gradient';
  operator: Operator;
  target: Float64Array;
  lambda: number;
  step?: number;
}

export type MapSpec = { name: string } & (
  | LinearMapSpec
  | ProxGradientSpec
  | { type: 'projection'; set: ConstraintSet }
  | { type: 'own'; map: FixedPointMap }
);

/** Find an x that every map leaves as it is; with `nearest`, the one nearest that point. */
export interface FixedPointProblem {
  size: number;
  maps: readonly MapSpec[];
  nearest?: Float64Array;
}

/** A map on a rank. Its calls are collective if its rows are dealt out. */
export interface WorkingMap extends FixedPointMap {
  /**
   * How far x is from being fixed: relatively, whatever the map's step; and by a convex function
   * that is least at its fixed points. `floor` is the least that ‖x‖ counts as.
   */
  judge(x: Float64Array, floor: number): { residual: number; merit: number };
}
