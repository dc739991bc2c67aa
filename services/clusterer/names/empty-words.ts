import { allWords } from "../../../shared/text/words.js";

// These lists shape only how topics are described. Unlike the stop words, they may change.

/** The function words that titles use, less those that English needs, such as "war" and "sea". */
const BY_LANGUAGE = {
  spanish: `el la los las lo un una unos unas de del al en con por para sin sobre entre desde hacia
    hasta ante bajo contra durante mediante según tras como que qué se su sus es este esta estos
    estas más ni pero cuando donde través`,
  portuguese: `os um uma da do das dos na no nas nos em ao aos às com pelo pela pelos pelas sem sob
    ou não seu sua seus suas são num numa após acerca partir frente`,
  french: `le les des du une et au aux dans sur sous pour par avec sans chez vers qui quel quelle
    quels quelles ce cet cette ces est sont ses leur leurs ne pas où qu depuis lors selon comme`,
  italian: `il gli di dei della delle degli dello dell nel nella nelle nei negli nell alla alle allo
    agli dal dalla dai dall sul sulla sui sulle sull tra fra che ed uno`,
  german: `der die dem den ein eine einer eines einem einen und oder im ins vom von zu zum zur mit
    für auf aus bei beim nach über unter durch gegen ohne zwischen vor als wie ist sind nicht sich
    auch ihre seine`,
  dutch: "het een van voor naar bij op te ten ter uit aan door niet zijn",
  nordic: "och og av af för til till på om som ett att fra från ved mellom ja",
  indonesian: `dan yang ke dari pada dalam untuk dengan terhadap sebagai oleh atau ini itu bagi
    melalui tentang antara serta atas secara kepada menurut akan adalah tidak berdasarkan`,
  turkish: "ve ile bir bu için üzerine olarak göre ya ilişkin yönelik arasındaki nin nın nun ın",
  polish: "na od po ze za oraz dla jako przez wobec czy się nie jest jego jej ich przy",
  czech: "pri při jak ako nebo kao iz",
  romanian: "și din cu pe pentru ale prin asupra",
  hungarian: "az és egy",
  vietnamese: "của và các trong cho với tại về những một ở đến từ là có được theo trên đối",
  russian: `в во и на с со к о об по у из от до за для при как не или а их его ее под над между
    через без что это`,
  ukrainian: "та і й з із зі від як що щодо її їх",
  greek: "και το τα της του των την τον η ο οι σε στο στη στην για με από",
  arabic: "في من على إلى عن مع بين لدى و أو التي الذي خلال",
  persian: "در از به با بر برای که را های آن",
  hindi: "का के की में और से पर को एक है",
  korean: "및 대한 위한 관한 통한 따른 미치는",
};

/** What a title says about itself, whatever its subject. */
const FILLER = `based using use used uses new novel study studies case cases approach approaches
  review reviews overview survey report reports paper papers article articles note notes remarks
  comment comments reply introduction part chapter volume vol issue edition pp eds ed ii iii iv vs
  versus effect effects impact impacts influence role roles result results evidence implications
  insight insights perspective perspectives investigation investigating exploring examining
  understanding evaluating assessing comparison comparative systematic preliminary recent
  different various related associated improved improving enhanced enhancing proposed revisited
  unveiling unraveling revealing like beyond one two three first second get getting make way ways best good possible
  estudio estudios estudo estudos caso análisis análise revisión revisão uso relato étude études
  cas analyse studie untersuchung studi kasus analisis pengaruh berbasis menggunakan penggunaan
  penerapan implementasi peran hubungan meningkatkan peningkatan tinjauan kajian upaya
  incelenmesi değerlendirilmesi örneği etkisi анализ особенности исследование вопросу примере роль
  аналіз особливості дослідження nghiên cứu دراسة بررسی 연구`;

/** These name nothing alone, but can in a phrase: "sentiment analysis", "language models". */
const VAGUE = `analysis analyses data model models modeling modelling method methods system systems
  theory research application applications problem problems process processes properties
  development evaluation assessment performance framework technique techniques factor factors
  characteristics challenges type types level levels time world real high low large small non multi
  general simple future year years number order self`;

const setOf = (...lists: string[]): ReadonlySet<string> => new Set(lists.flatMap(allWords));
const FUNCTION_WORDS = setOf(...Object.values(BY_LANGUAGE));
const FILLER_WORDS = setOf(FILLER);
const VAGUE_WORDS = setOf(VAGUE);
const NUMBER_OR_LETTER = /^(?:\d+|[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}])$/u;

/** Of another language than English, whose own are the stop words. */
export function isFunctionWord(word: string): boolean {
  return FUNCTION_WORDS.has(word);
}

export function isFiller(word: string): boolean {
  return FILLER_WORDS.has(word);
}

/** Whether a word that is no stop word says something by itself. */
export function standsAlone(word: string): boolean {
  const isEmpty = isFunctionWord(word) || isFiller(word) || VAGUE_WORDS.has(word);
  return !isEmpty && !NUMBER_OR_LETTER.test(word);
}
