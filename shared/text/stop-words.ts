/**
 * English function words. Content words that other lists hold ("system", "interest", "bill") tell
 * fields apart, so they are not here. The list is part of the recipe: it cannot change.
 */
export const STOP_WORDS: ReadonlySet<string> = new Set(
  `about above across after again against all almost along already also although always am among
  an and another any are around as at be because been before being below between both but by can
  cannot could did do does doing done down during each either else etc even ever every few for
  from further had has have having he hence her here hers herself him himself his how however if
  in into is it its itself just may me might more moreover most much must my myself neither no nor
  not now of off often on once only onto or other others otherwise our ours ourselves out over own
  per rather same several shall she should since so some still such than that the their theirs
  them themselves then there thereby therefore these they this those though through throughout
  thus to too toward towards under until up upon us very via was we were what when where whereas
  whether which while who whom whose why will with within without would yet you your yours
  yourself`.split(/\s+/),
);
