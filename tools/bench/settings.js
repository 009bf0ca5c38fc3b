/** What run.js was told: whether to run the peers, and how much smaller the scale instance is. */
export const settings = { peers: true, shrink: 1 };
