// Where other panels add to the details and take dropped files.

/**
 * Each is (details, selection) => Node or null, and is shown below the verdict of what is selected.
 * `details` is the topic of that name: the answer of the route `choice`.
 */
export const detailSections = [];

/** Each is (suggestion, selection) => Node or null, shown below a fix. It has `text`, `settings` and its `index`. */
export const fixActions = [];

/** By a dropped file's suffix, such as ".csv": (file) => Promise. */
export const dropHandlers = new Map();
