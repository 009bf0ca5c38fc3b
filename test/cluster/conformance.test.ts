import { connectedNodes } from '../../packages/cluster/src/link/mesh.fixture.js';
import { conformance } from '../collectives/conformance.js';

conformance('WebSocket', [1, 1, 2, 1, 1], (nodes) => connectedNodes(nodes));
conformance('WebSocket over TLS', [2, 1], (nodes) => connectedNodes(nodes, { secure: true }));
