// Lets another panel move anchors. The 3D view calls these while a marker is dragged in its anchor's face.

/**
 * Set `handler` to make the selected anchor's marker draggable. Each method gets the selection and the whole
 * move [x, y, z] in mm since the drag began: { move(selection, offset), end(selection, offset) }.
 */
export const dragging = { handler: null };
