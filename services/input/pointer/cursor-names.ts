/** What older themes call each CSS cursor. The last of each is in X's cursor font, for desktops with no theme. */
const olderNames: Readonly<Record<string, readonly string[] | undefined>> = {
  help: ['question_arrow'],
  pointer: ['hand2'],
  progress: ['left_ptr_watch', 'watch'],
  wait: ['watch'],
  cell: ['plus'],
  text: ['xterm'],
  'vertical-text': ['xterm'],
  alias: ['dnd-link', 'exchange'],
  copy: ['dnd-copy', 'plus'],
  move: ['dnd-move', 'fleur'],
  'no-drop': ['dnd-none', 'circle'],
  'not-allowed': ['crossed_circle', 'circle'],
  grab: ['openhand', 'hand1'],
  grabbing: ['closedhand', 'fleur'],
  'e-resize': ['right_side'],
  'n-resize': ['top_side'],
  'ne-resize': ['top_right_corner'],
  'nw-resize': ['top_left_corner'],
  's-resize': ['bottom_side'],
  'se-resize': ['bottom_right_corner'],
  'sw-resize': ['bottom_left_corner'],
  'w-resize': ['left_side'],
  'ew-resize': ['sb_h_double_arrow'],
  'ns-resize': ['sb_v_double_arrow'],
  'nesw-resize': ['fd_double_arrow', 'top_right_corner'],
  'nwse-resize': ['bd_double_arrow', 'bottom_right_corner'],
  'col-resize': ['sb_h_double_arrow'],
  'row-resize': ['sb_v_double_arrow'],
  'all-scroll': ['fleur'],
  'all-resize': ['fleur'],
  'dnd-ask': ['question_arrow'],
};

/** The names to try for a shape, best first. */
export function themeNamesOf(shape: string): string[] {
  return [shape, ...(olderNames[shape] ?? []), 'default', 'left_ptr'];
}
