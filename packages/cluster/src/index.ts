export { findToken } from './wire/token.js';
