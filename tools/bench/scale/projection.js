// Seconds on many nodes, from what was measured on one machine. docs/benchmarks.md has the model.
import { digits, thousands } from '../tables.js';

const NODES = [1, 4, 16, 64, 256, 1024];
/** Seconds for a message, software included, and bytes a second. These are assumed. */
const NETWORKS = {
  '10 Gb/s Ethernet': { latency: 200e-6, rate: 1.1e9 },
  '100 Gb/s InfiniBand': { latency: 100e-6, rate: 11e9 },
};

/** `whole` and `serial` are seconds on one node. `gathered` is the bytes that every node must get. */
export function projection({ whole, serial, rounds, gathered }) {
  return NODES.map((nodes) => {
    const sharded = Math.max(0, whole - serial) / nodes;
    const onNetworks = Object.entries(NETWORKS).map(([name, { latency, rate }]) => {
      const talk = rounds * Math.log2(nodes) * latency + (gathered * (1 - 1 / nodes)) / rate;
      const seconds = serial + sharded + talk;
      return [`Projected on ${name}`, `${digits(seconds, 3)} s (${digits(whole / seconds)}×)`];
    });
    return {
      Nodes: thousands(nodes),
      'Sharded work': `${digits(sharded)} s`,
      ...Object.fromEntries(onNetworks),
    };
  });
}
