// The groups whose text is not part of the page.

const names = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

/** Groups that hold no content, or another form of content that is read elsewhere. */
export const SKIPPED_GROUPS = names(
  `info nonshppict shprslt nonesttables filetbl revtbl xe tc txe rxe pntxta pntxtb colorschememapping mmathPict
  ftnsep ftnsepc ftncn aftnsep aftnsepc aftncn template`,
);

/** Groups that start with `\*` and whose text is known to be a name, a setting or encoded data. */
const DATA_GROUPS = names(
  `atnauthor atndate atnicn atnid atnparent atnref atntime atrfend atrfstart background bkmkend bkmkstart datafield
  datastore defchp defpap docvar ebcend ebcstart factoidname falt fchars fldtype fontemb formfield htmlbase htmltag
  keycode latentstyles lchars listpicture mailmerge mhtmltag mmathPr mvfmf mvfml mvtof mvtol nextfile objalias objclass
  objdata objname objsect objtime oldcprops oldpprops oldsprops oldtprops oleclsid panose password passwordhash pgdsctbl
  pgptbl picprop pnseclvl private protend protstart protusertbl rsidtbl sv svb themedata userprops wgrffmtfilter
  windowcaption writereservation writereservhash xform xmlattr xmlattrname xmlattrvalue xmlclose xmlname xmlnstbl
  xmlopen hyphen blipuid flymaincnt`,
);

/** Whether an optional group that the reader does not know might show its text in some program. */
export const mayBeVisible = (word: string): boolean => !DATA_GROUPS.has(word);

/** Groups whose content has no place in a document, with what to call it. */
export const LEFT_OUT_GROUPS = new Map([
  ...['', 'l', 'r', 'f'].flatMap((pages) => [
    [`header${pages}`, 'A page header'] as const,
    [`footer${pages}`, 'A page footer'] as const,
  ]),
  ['annotation', 'A comment'],
]);

/** Words that stand for text which a program works out as it lays the page out. */
export const COMPUTED_TEXT = names('chdate chdpl chdpa chtime chpgn sectnum');
