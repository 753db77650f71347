/** The shortcuts that do not change the text. Those that do are in the table of actions. */
export const PAGE_SHORTCUTS = {
  Find: 'Mod+F',
  'Keyboard shortcuts': 'Mod+/',
  'Go to the toolbar': 'Alt+F10',
};
