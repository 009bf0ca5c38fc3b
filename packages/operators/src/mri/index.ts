export { phantom } from './phantom.js';
