export { elasticNet, type ElasticNetOptions } from './elastic-net.js';
export type { ProxFunction } from './function.js';
