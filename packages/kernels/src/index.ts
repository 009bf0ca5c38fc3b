export {
  availableBackends,
  BACKENDS,
  kernels,
  preferredBackend,
  useBackend,
  type Backend,
} from './backend.js';
