import { product } from '../arrays/stored.js';
import { LIMITS } from '../limits.js';
import { refusal } from '../refusal.js';
import { looseName, type Variable } from './variables.js';

export interface Element {
  /** Its place, counting down the columns from 0. */
  index: number;
  name: string;
}

/** How much is listed without being asked for. Whatever is named is always found. */
const UNASKED = { elements: 100, variables: 10_000 };

function subscripts(shape: number[], index: number): number[] {
  if (shape.filter((length) => length !== 1).length <= 1) return [index + 1];
  return shape.map(
    (length, axis) => (Math.floor(index / product(shape.slice(0, axis))) % length) + 1,
  );
}

/** The element that MATLAB's subscripts, or its single index, pick; −1 if there is none. */
function indexAt(shape: number[], written: number[]): number {
  const last = written.length - 1;
  const bounds = written.map((_, k) => product(shape.slice(k, k < last ? k + 1 : undefined)));
  if (written.some((it, k) => it < 1 || it > bounds[k])) return -1;
  return written.reduceRight((index, it, k) => index * bounds[k] + it - 1, 0);
}

/** Gathers the variables of a nested file, whose containers may be too large to list in full. */
export class Listing {
  readonly variables: Variable[] = [];
  private readonly wanted: string[];

  constructor(
    private readonly path: string,
    wanted: readonly (string | undefined)[] = [],
  ) {
    this.wanted = wanted.filter((name) => name !== undefined).map(looseName);
  }

  add(variable: Variable): void {
    if (this.variables.push(variable) > LIMITS.variables)
      throw refusal(this.path, `it holds more than ${LIMITS.variables} variables.`);
  }

  /** Adds what is not an array of numbers. */
  addOther(name: string, type: string, shape: number[] = []): void {
    this.add({ name, shape, type, sparse: false, complex: false });
  }

  /** Whether to look inside a container. */
  enters(name: string, depth: number): boolean {
    const asked = this.wanted.some((it) => it.startsWith(looseName(name)));
    if (asked && depth >= LIMITS.nesting)
      throw refusal(this.path, `it is nested deeper than the limit of ${LIMITS.nesting} levels.`);
    return asked || (depth < LIMITS.nesting && this.variables.length < UNASKED.variables);
  }

  /** The elements to visit of a cell array or a struct array, in rising order. */
  elements(name: string, shape: number[], [open, close]: '{}' | '()'): Element[] {
    const count = product(shape);
    const labels = new Map<number, string>();
    for (let index = 0; index < Math.min(count, UNASKED.elements); index++) {
      const bare = count === 1 && open === '(';
      labels.set(index, bare ? '' : open + subscripts(shape, index).join(',') + close);
    }
    const prefix = looseName(name) + open;
    for (const wanted of this.wanted.filter((it) => it.startsWith(prefix))) {
      const written = /^\d+(,\d+)*/.exec(wanted.slice(prefix.length))?.[0];
      const index = written ? indexAt(shape, written.split(',').map(Number)) : -1;
      if (index >= 0) labels.set(index, `${open}${written}${close}`);
    }
    return [...labels]
      .map(([index, label]) => ({ index, name: name + label }))
      .sort((a, b) => a.index - b.index);
  }
}
