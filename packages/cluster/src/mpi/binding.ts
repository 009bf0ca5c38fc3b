import { ProxfleetError } from '@proxfleet/core';
import { loadMpiLibrary, type Abi, type MpiLibrary } from './library.js';

/** Only the main thread calls MPI. */
const MPI_THREAD_FUNNELED = 1;
/** Room for the MPI_Status of either family, which has at most six. */
const STATUS_INTS = 16;

/** An operation in flight. It holds its memory, which must not be collected while MPI uses it. */
export interface Request {
  handle: Uint8Array;
  memory: ArrayBufferView;
}

type Call = (...values: unknown[]) => void;

/** The few MPI calls that a link needs, on MPI_COMM_WORLD. A process can make just one of these. */
export class Binding {
  readonly rank: number;
  readonly size: number;
  readonly yieldCore: () => void;
  private readonly abi: Abi;
  private readonly calls: ReturnType<typeof declareCalls>;
  private readonly answer = new Int32Array(1);
  private readonly status = new Int32Array(STATUS_INTS);

  constructor() {
    const loaded = loadMpiLibrary();
    checkIntroduced();
    ({ abi: this.abi, yieldCore: this.yieldCore } = loaded);
    const { abi, answer } = this;
    const calls = (this.calls = declareCalls(loaded));
    calls.init(null, null, MPI_THREAD_FUNNELED, answer);
    calls.setErrorHandler(abi.world, abi.errorsReturn);
    calls.rank(abi.world, answer);
    this.rank = answer[0];
    calls.size(abi.world, answer);
    this.size = answer[0];
    this.checkLaunch(loaded.path);
  }

  startSend(memory: Uint8Array, peer: number, tag: number): Request {
    return this.start(this.calls.startSend, memory, peer, tag);
  }

  startReceive(memory: Uint8Array, peer: number, tag: number): Request {
    return this.start(this.calls.startReceive, memory, peer, tag);
  }

  /** Sums the first half of `memory` over all processes, into its second half. */
  startSum(memory: Float64Array): Request {
    const { double, sum, world } = this.abi;
    const handle = Buffer.allocUnsafe(8);
    const count = memory.length / 2;
    this.calls.startReduce(memory, memory.subarray(count), count, double, sum, world, handle);
    return { handle, memory };
  }

  /** Do not ask again once it is. */
  isDone({ handle }: Request): boolean {
    this.calls.test(handle, this.answer, this.status);
    return this.answer[0] !== 0;
  }

  /** A message with this tag from any process, if one has come. */
  takeAny(tag: number): { peer: number; bytes: Buffer } | undefined {
    const { abi, calls, answer, status } = this;
    calls.probe(abi.anySource, tag, abi.world, answer, status);
    if (answer[0] === 0) return undefined;
    const peer = status[abi.sourceField];
    calls.count(status, abi.byte, answer);
    const bytes = Buffer.allocUnsafe(answer[0]);
    calls.receive(bytes, bytes.length, abi.byte, peer, tag, abi.world, status);
    return { peer, bytes };
  }

  finalize(): void {
    this.calls.finalize();
  }

  /** Has the launcher end every process. */
  abort(exitCode: number): void {
    this.calls.abort(this.abi.world, exitCode);
  }

  private start(call: Call, memory: Uint8Array, peer: number, tag: number): Request {
    const handle = Buffer.allocUnsafe(8);
    call(memory, memory.length, this.abi.byte, peer, tag, this.abi.world, handle);
    return { handle, memory };
  }

  /** A library that cannot talk to its launcher takes each process for a whole job. */
  private checkLaunch(path: string): void {
    const { OMPI_COMM_WORLD_SIZE, PMI_SIZE, SLURM_STEP_NUM_TASKS } = process.env;
    const launched = Number(OMPI_COMM_WORLD_SIZE ?? PMI_SIZE ?? SLURM_STEP_NUM_TASKS ?? 1);
    if (this.size > 1 || !(launched > 1)) return;
    this.finalize();
    throw new ProxfleetError(
      'environment',
      `${launched} processes were launched, but ${path} sees only this one. Use that library's own ` +
        'mpirun, give srun the --mpi type that it was built for, or set PROXFLEET_MPI_LIBRARY.',
    );
  }
}

/** Tasks that srun gave no way to find each other would abort inside MPI_Init. */
function checkIntroduced(): void {
  const isStep = Number(process.env.SLURM_STEP_NUM_TASKS) > 1;
  if (!isStep || Object.keys(process.env).some((name) => /^PMIX?_/.test(name))) return;
  const advice = 'Give srun --mpi=pmix for Open MPI, or --mpi=pmi2 for MPICH.';
  throw new ProxfleetError('input', `srun started these tasks without MPI. ${advice}`);
}

function declareCalls({ library, abi }: MpiLibrary) {
  const [int, pointer, handle] = ['int', 'void *', abi.handleType];
  const errorString = library.func('MPI_Error_string', int, [int, pointer, pointer]);
  function declare(name: string, ...parameters: string[]): Call {
    const call = library.func(name, int, parameters);
    return (...values) => {
      const code = call(...values);
      if (code === 0) return;
      const [text, length] = [Buffer.alloc(1024), new Int32Array(1)];
      errorString(code, text, length);
      const reason = text.toString('utf8', 0, length[0]);
      throw new ProxfleetError('environment', `${name} failed: ${reason}`);
    };
  }
  const transfer = [pointer, int, handle, int, int, handle, pointer];
  return {
    init: declare('MPI_Init_thread', pointer, pointer, int, pointer),
    setErrorHandler: declare('MPI_Comm_set_errhandler', handle, handle),
    rank: declare('MPI_Comm_rank', handle, pointer),
    size: declare('MPI_Comm_size', handle, pointer),
    startSend: declare('MPI_Isend', ...transfer),
    startReceive: declare('MPI_Irecv', ...transfer),
    receive: declare('MPI_Recv', ...transfer),
    startReduce: declare('MPI_Iallreduce', pointer, pointer, int, handle, handle, handle, pointer),
    probe: declare('MPI_Iprobe', int, int, handle, pointer, pointer),
    count: declare('MPI_Get_count', pointer, handle, pointer),
    test: declare('MPI_Test', pointer, pointer, pointer),
    abort: declare('MPI_Abort', handle, int),
    finalize: declare('MPI_Finalize'),
  };
}
