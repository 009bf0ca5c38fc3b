// The variables of an HDF5 file: plain datasets, and those of a MAT-file of version 7.3.
import { compressedMatrix } from '../arrays/indexed.js';
import { product, type StoredDense } from '../arrays/stored.js';
import { loadVector } from '../arrays/whole.js';
import { numbersInMemory } from '../bytes/numbers.js';
import type { Listing } from '../files/listing.js';
import { checkShape } from '../limits.js';
import { refusal } from '../refusal.js';
import { coordinates, hdf5Array, numberType, TYPE_CLASS } from './dataset.js';
import { Hdf5Session, type Hdf5Node } from './session.js';

/** Where a node is in the file, and what the user calls it. */
interface Place {
  path: string;
  name: string;
  /** The paths that led here. */
  trail: string[];
}

const MATLAB_NUMBERS = /^(double|single|logical|u?int\d+)$/;

function inside({ path, trail }: Place, member: string, name: string): Place {
  return { path: `${path}/${member}`, name, trail: [...trail, path] };
}

class Tree {
  constructor(
    private readonly session: Hdf5Session,
    private readonly listing: Listing,
    private readonly signal?: AbortSignal,
  ) {}

  describe(path: string): Promise<Hdf5Node> {
    return this.session.call(this.signal, 'describe', path);
  }

  async visit(place: Place, known?: Hdf5Node): Promise<void> {
    const node = known ?? (await this.describe(place.path));
    const { attributes, members, metadata } = node;
    const { name } = place;
    const kind = attributes.MATLAB_class?.toString();
    const enters = () => this.listing.enters(name, place.trail.length);
    if (
      members &&
      (attributes.MATLAB_sparse !== undefined ||
        /^cs[rc]_matrix$/.test(String(attributes['encoding-type'])))
    )
      return this.sparse(place, node);
    if (members) {
      this.listing.addOther(name, kind ?? 'group');
      if (!enters()) return;
      if (kind === 'struct') await this.struct(place, members);
      else if (!kind)
        for (const it of members) await this.visit(inside(place, it, `${name}/${it}`));
    } else if (!metadata) {
      this.listing.addOther(name, 'link');
    } else if (kind === 'cell' && metadata.type === TYPE_CLASS.reference) {
      this.listing.addOther(name, kind, metadata.shape?.toReversed());
      if (enters()) await this.elements(place, node, name, '');
    } else {
      await this.dense(place, node, kind);
    }
  }

  private array({ path, name }: Place, node: Hdf5Node): StoredDense {
    return hdf5Array(this.session, { path, name: `${this.session.path}:${name}` }, node.metadata);
  }

  private async dense(place: Place, node: Hdf5Node, kind?: string): Promise<void> {
    const { name } = place;
    const { metadata, attributes } = node;
    const found = metadata && numberType(metadata);
    // MATLAB runs down columns, so it stores the axes in reverse.
    let shape = (kind ? metadata?.shape?.toReversed() : metadata?.shape) ?? [];
    // An empty array holds its shape in place of data.
    if (found && attributes.MATLAB_empty && product(shape) <= 32)
      shape = [...(await loadVector(this.array(place, node), this.signal)).values];
    if (!found || (kind && !MATLAB_NUMBERS.test(kind))) {
      const type = kind ?? (metadata?.type === TYPE_CLASS.text ? 'text' : 'other');
      return this.listing.addOther(name, type, shape);
    }
    const { complex } = found;
    const open = () => {
      const array = this.array(place, node);
      checkShape(array.name, shape);
      return Promise.resolve<StoredDense>(
        kind ? { ...array, shape, layout: 'column-major' } : array,
      );
    };
    this.listing.add({ name, shape, type: kind ?? found.type, sparse: false, complex, open });
  }

  /** MATLAB's sparse matrices, and those of AnnData. MATLAB leaves out arrays that are empty. */
  private async sparse(place: Place, { attributes, members = [] }: Hdf5Node): Promise<void> {
    const { name } = place;
    const full = `${this.session.path}:${name}`;
    const part = async (...keys: string[]) => {
      const key = keys.find((it) => members.includes(it));
      const at = inside(place, key ?? '', name);
      return key ? this.array(at, await this.describe(at.path)) : undefined;
    };
    const [pointers, indices, values] = [
      await part('jc', 'indptr'),
      await part('ir', 'indices'),
      await part('data'),
    ];
    const length = (array?: StoredDense) => (array ? product(array.shape) : 0);
    const layout = attributes['encoding-type'] === 'csr_matrix' ? 'csr' : 'csc';
    const shape = [attributes.shape ?? [Number(attributes.MATLAB_sparse), length(pointers) - 1]]
      .flat()
      .map(Number);
    const { complex = false, precision = 8 } = values ?? {};
    const open = () => {
      if (
        !pointers ||
        shape.length !== 2 ||
        length(pointers) !== shape[layout === 'csr' ? 0 : 1] + 1
      )
        throw refusal(full, 'its pointers do not match its shape.');
      const none = numbersInMemory(full, new Float64Array(0));
      const entries = Math.min(length(indices), length(values));
      return compressedMatrix(
        { name: full, shape, complex, precision, layout, entries },
        {
          pointers: pointers.numbers,
          indices: indices?.numbers ?? none,
          values: values?.numbers ?? none,
        },
        this.signal,
      );
    };
    const type = attributes.MATLAB_class?.toString() ?? `float${8 * precision}`;
    this.listing.add({ name, shape, type, sparse: true, complex, open });
  }

  /** Each field of a struct array is a dataset of references, with no class of its own. */
  private async struct(place: Place, fields: string[]): Promise<void> {
    const [single] = this.listing.elements(place.name, [1], '()');
    for (const field of fields) {
      const at = inside(place, field, `${single.name}.${field}`);
      const node = await this.describe(at.path);
      if (node.metadata?.type === TYPE_CLASS.reference && !node.attributes.MATLAB_class)
        await this.elements(at, node, place.name, `.${field}`);
      else await this.visit(at, node);
    }
  }

  private async elements(place: Place, { metadata }: Hdf5Node, name: string, suffix: string) {
    const { session, signal } = this;
    const shape = metadata?.shape ?? [];
    const trail = [...place.trail, place.path];
    for (const element of this.listing.elements(name, shape.toReversed(), suffix ? '()' : '{}')) {
      const box = [coordinates(shape, element.index), shape.map(() => 1)] as const;
      const reference = await session.call(signal, 'read', place.path, ...box, metadata?.size ?? 0);
      const path = await session.call(signal, 'follow', reference);
      if (!trail.includes(path)) await this.visit({ path, name: element.name + suffix, trail });
    }
  }
}

export async function listHdf5(path: string, listing: Listing, signal?: AbortSignal) {
  const tree = new Tree(new Hdf5Session(path), listing, signal);
  const { members = [] } = await tree.describe('/');
  // MATLAB keeps the contents of cells and objects under names like #refs#.
  for (const name of members.filter((it) => !/^#\w+#$/.test(it)))
    await tree.visit({ path: `/${name}`, name, trail: [] });
}
