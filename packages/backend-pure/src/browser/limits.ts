/** A page cannot stop a WebSocket's input, so a reader that falls this far behind is failed. */
export const MAX_UNREAD = 16 * 1024 * 1024;

/** A WebSocket has no event for sent bytes, so while there are any it is asked this often, in ms. */
export const PROGRESS_INTERVAL = 4;
