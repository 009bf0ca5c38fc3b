import { createRequire } from 'node:module';
import { ProxfleetError } from '@proxfleet/core';

/** The part of koffi that is used, written out so that the build does not need the package. */
interface Koffi {
  load(path: string | null, options?: { global?: boolean }): SharedLibrary;
}

export interface SharedLibrary {
  func(name: string, result: string, parameters: string[]): (...values: unknown[]) => number;
  symbol(name: string): bigint;
}

type Handle = number | bigint;

/** What the MPI standard leaves to each implementation's mpi.h. */
export interface Abi {
  handleType: 'int' | 'void *';
  world: Handle;
  byte: Handle;
  double: Handle;
  sum: Handle;
  errorsReturn: Handle;
  anySource: number;
  /** Which `int` of an MPI_Status is MPI_SOURCE. */
  sourceField: number;
}

export interface MpiLibrary {
  path: string;
  library: SharedLibrary;
  abi: Abi;
  /** Offers the core to any other thread that wants it. */
  yieldCore: () => void;
}

const OPEN_MPI_NAMES = ['libmpi.so.40', 'libmpi.40.dylib'];
const MPICH_NAMES = ['libmpi.so.12', 'libmpich.so.12', 'libmpi.12.dylib'];

const MPICH_ABI: Abi = {
  handleType: 'int',
  world: 0x44000000,
  byte: 0x4c00010d,
  double: 0x4c00080b,
  sum: 0x58000003,
  errorsReturn: 0x54000001,
  anySource: -2,
  sourceField: 2,
};

/** Its handles are the addresses of variables in the library. */
function openMpiAbi(library: SharedLibrary): Abi {
  return {
    handleType: 'void *',
    world: library.symbol('ompi_mpi_comm_world'),
    byte: library.symbol('ompi_mpi_byte'),
    double: library.symbol('ompi_mpi_double'),
    sum: library.symbol('ompi_mpi_op_sum'),
    errorsReturn: library.symbol('ompi_mpi_errors_return'),
    anySource: -1,
    sourceField: 0,
  };
}

/** Loads the library that `PROXFLEET_MPI_LIBRARY` names, or else the one that suits the launcher. */
export function loadMpiLibrary(): MpiLibrary {
  const koffi = loadKoffi();
  // UCX tests its memory hooks by moving the heap's end up a page and down again. Where V8 has put
  // its code right behind the heap only the second move works, and takes away a page that is in use.
  process.env.UCX_MEM_EVENTS ??= 'no';
  const named = process.env.PROXFLEET_MPI_LIBRARY;
  const reasons: string[] = [];
  for (const path of named ? [named] : likelyNames()) {
    let library: SharedLibrary;
    try {
      // Open MPI's plug-ins look for its symbols in the global scope.
      library = koffi.load(path, { global: true });
    } catch (thrown) {
      const reason = (thrown as Error).message.replace(/^Failed to load shared library: /, '');
      reasons.push(`${path}: ${reason}`);
      continue;
    }
    const yieldCore = koffi.load(null).func('sched_yield', 'int', []);
    return { path, library, abi: abiOf(library, path), yieldCore };
  }
  const advice =
    '--mpi needs an MPI library, and none could be loaded. Install Open MPI or MPICH, ' +
    "load your site's MPI module, or set PROXFLEET_MPI_LIBRARY to the library's path.";
  throw new ProxfleetError('environment', [advice, ...reasons].join('\n'));
}

function loadKoffi(): Koffi {
  try {
    return createRequire(import.meta.url)('koffi') as Koffi;
  } catch (cause) {
    const message =
      '--mpi needs the optional package koffi, which is missing or does not load here. ' +
      'Run `npm install koffi` where proxfleet is installed.';
    throw new ProxfleetError('environment', message, { cause });
  }
}

/** Each mpirun can start only its own library. srun starts either: by PMIx mostly Open MPI, by PMI mostly MPICH. */
function likelyNames(): string[] {
  const { OMPI_COMM_WORLD_SIZE, MPI_LOCALNRANKS, PMI_RANK } = process.env;
  if (OMPI_COMM_WORLD_SIZE) return OPEN_MPI_NAMES;
  if (MPI_LOCALNRANKS) return MPICH_NAMES;
  return PMI_RANK ? [...MPICH_NAMES, ...OPEN_MPI_NAMES] : [...OPEN_MPI_NAMES, ...MPICH_NAMES];
}

/** A wrong guess would crash the process, so a library of any other family is refused. */
function abiOf(library: SharedLibrary, path: string): Abi {
  const version = versionOf(library);
  if (version.includes('Open MPI')) return openMpiAbi(library);
  if (/MPICH|MVAPICH|Intel\(R\) MPI/.test(version)) return MPICH_ABI;
  const message = `${path} is not Open MPI, MPICH or a library built on MPICH, so --mpi cannot use it.`;
  throw new ProxfleetError('environment', message);
}

function versionOf(library: SharedLibrary): string {
  // MPI_MAX_LIBRARY_VERSION_STRING is 256 in Open MPI and 8192 in MPICH.
  const text = Buffer.alloc(8192);
  try {
    library.func('MPI_Get_library_version', 'int', ['void *', 'void *'])(text, new Int32Array(1));
  } catch {
    // It lacks the function, and so has no version.
  }
  return text.toString('latin1');
}
