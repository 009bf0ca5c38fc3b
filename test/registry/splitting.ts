import { draw } from '../splitting/families.js';

export default [
  { ...draw('image', 1), partition: 'strips' },
  { ...draw('fused', 1), partition: 'rows' },
  draw('mixedBlocks', 3),
];
