/*
 * The table of the operators that name functions. Those that are syntax, such
 * as `=` and `&&`, are tokens of their own in lexer.c.
 */
#include "engine/syntax/parse/operator.h"

#include <string.h>

enum { PREFIX = SY_OPERATOR_PREFIX, UPDATES = SY_OPERATOR_UPDATES, GATHERS = SY_OPERATOR_GATHERS };

/* An operator comes before those that start it, so the first match is the longest. */
static const struct {
    char text[5];
    uint8_t precedence, flags;
} ascii_operators[] = {
    {"++", SY_PRECEDENCE_SUM, GATHERS},
    {"+", SY_PRECEDENCE_SUM, PREFIX | UPDATES | GATHERS},
    {"-->", SY_PRECEDENCE_ARROW, 0},
    {"-", SY_PRECEDENCE_SUM, PREFIX | UPDATES},
    {"*", SY_PRECEDENCE_PRODUCT, UPDATES | GATHERS},
    {"===", SY_PRECEDENCE_COMPARISON, 0},
    {"==", SY_PRECEDENCE_COMPARISON, 0},
    {"=>", SY_PRECEDENCE_PAIR, 0},
    {"<-->", SY_PRECEDENCE_ARROW, 0},
    {"<--", SY_PRECEDENCE_ARROW, 0},
    {"<:", SY_PRECEDENCE_COMPARISON, PREFIX},
    {"<=", SY_PRECEDENCE_COMPARISON, 0},
    {"<<", SY_PRECEDENCE_SHIFT, UPDATES},
    {"<|", SY_PRECEDENCE_PIPE_LEFT, 0},
    {"<", SY_PRECEDENCE_COMPARISON, 0},
    {">>>", SY_PRECEDENCE_SHIFT, UPDATES},
    {">>", SY_PRECEDENCE_SHIFT, UPDATES},
    {">:", SY_PRECEDENCE_COMPARISON, PREFIX},
    {">=", SY_PRECEDENCE_COMPARISON, 0},
    {">", SY_PRECEDENCE_COMPARISON, 0},
    {"!==", SY_PRECEDENCE_COMPARISON, 0},
    {"!=", SY_PRECEDENCE_COMPARISON, 0},
    {"!", SY_PRECEDENCE_NONE, PREFIX},
    {"//", SY_PRECEDENCE_RATIONAL, UPDATES},
    {"/", SY_PRECEDENCE_PRODUCT, UPDATES},
    {"^", SY_PRECEDENCE_POWER, UPDATES},
    {"%", SY_PRECEDENCE_PRODUCT, UPDATES},
    {"&", SY_PRECEDENCE_PRODUCT, UPDATES},
    {"|>", SY_PRECEDENCE_PIPE_RIGHT, 0},
    {"|", SY_PRECEDENCE_SUM, UPDATES},
    {"\\", SY_PRECEDENCE_PRODUCT, UPDATES},
    {"~", SY_PRECEDENCE_ASSIGNMENT, PREFIX},
    {"..", SY_PRECEDENCE_RANGE, 0},
};

/* Each of these operators is one character. */
static const struct {
    const char *characters;
    uint8_t precedence, flags;
} unicode_operators[] = {
    {"÷", SY_PRECEDENCE_PRODUCT, UPDATES},
    {"⊻", SY_PRECEDENCE_SUM, UPDATES},
    {"±∓", SY_PRECEDENCE_SUM, PREFIX},
    {"⋆", SY_PRECEDENCE_PRODUCT, PREFIX},
    {"¬√∛∜", SY_PRECEDENCE_NONE, PREFIX},
    {"≔⩴≕", SY_PRECEDENCE_ASSIGNMENT, 0},
    {"←→↔↚↛↞↠↢↣↤↦↮⇎⇍⇏⇐⇒⇔⇴⇶⇷⇸⇹⇺⇻⇼⇽⇾⇿⟵⟶⟷⟹⟺⟻⟼⟽⟾⟿↜↝↩↪↫↬↼↽⇀⇁⇄⇆⇇⇉⇋⇌⇚⇛⇜⇝⇠⇢↶↷↺↻"
     "⤀⤁⤂⤃⤄⤅⤆⤇⤌⤍⤎⤏⤐⤑⤔⤕⤖⤗⤘⤝⤞⤟⤠⥄⥅⥆⥇⥈⥊⥋⥎⥐⥒⥓⥖⥗⥚⥛⥞⥟⥢⥤⥦⥧⥨⥩⥪⥫⥬⥭⥰⥷⥺⧴⬰⬱⬲⬳⬴⬵⬶⬷⬸⬹⬺⬻⬼⬽⬾⬿"
     "⭀⭁⭂⭃⭄⭇⭈⭉⭊⭋⭌￩￫",
     SY_PRECEDENCE_ARROW, 0},
    {"≥≤≡≠≢∈∉∋∌⊆⊈⊂⊄⊊∝∊∍∥∦∷∺∻∽∾≁≃≂≄≅≆≇≈≉≊≋≌≍≎≐≑≒≓≖≗≘≙≚≛≜≝≞≟≣≦≧≨≩≪≫≬≭≮≯≰≱≲≳≴≵≶≷≸≹"
     "≺≻≼≽≾≿⊀⊁⊃⊅⊇⊉⊋⊏⊐⊑⊒⊜⊩⊬⊮⊰⊱⊲⊳⊴⊵⊶⊷⋍⋐⋑⋕⋖⋗⋘⋙⋚⋛⋜⋝⋞⋟⋠⋡⋢⋣⋤⋥⋦⋧⋨⋩⋪⋫⋬⋭⩵⩶⩽⩾⪕⪖⪯⪰⊢⊣⟂⫪⫫"
     "⋲⋳⋴⋵⋶⋷⋸⋹⋺⋻⋼⋽⋾⋿⟈⟉⟒⦷⧀⧁⧡⧣⧤⧥⩦⩧⩪⩫⩬⩭⩮⩯⩰⩱⩲⩳⩷⩸⩹⩺⩻⩼⩿⪀⪁⪂⪃⪄⪅⪆⪇⪈⪉⪊⪋⪌⪍⪎⪏⪐⪑⪒⪓⪔⪗⪘⪙⪚⪛⪜"
     "⪝⪞⪟⪠⪡⪢⪣⪤⪥⪦⪧⪨⪩⪪⪫⪬⪭⪮⪱⪲⪳⪴⪵⪶⪷⪸⪹⪺⪻⪼⪽⪾⪿⫀⫁⫂⫃⫄⫅⫆⫇⫈⫉⫊⫋⫌⫍⫎⫏⫐⫑⫒⫓⫔⫕⫖⫗⫘⫙⫷⫸⫹⫺",
     SY_PRECEDENCE_COMPARISON, 0},
    {"…⁝⋮⋱⋰⋯", SY_PRECEDENCE_RANGE, 0},
    {"¦⊕⊖⊞⊟∪∨⊔∔∸≏⊎⊽⋎⋓⟇⧺⧻⨈⨢⨣⨤⨥⨦⨧⨨⨩⨪⨫⨬⨭⨮⨹⨺⩁⩂⩅⩊⩌⩏⩐⩒⩔⩖⩗⩛⩝⩡⩢⩣", SY_PRECEDENCE_SUM, 0},
    {"⌿⋅∘×∩∧⊗⊘⊙⊚⊛⊠⊡⊓∗∙∤⅋≀⊼⋄⋇⋉⋊⋋⋌⋏⋒⟑⦸⦼⦾⦿⧶⧷⨇⨰⨱⨲⨳⨴⨵⨶⨷⨸⨻⨼⨽⩀⩃⩄⩋⩍⩎⩑⩓⩕⩘⩚⩜⩞⩟⩠⫛⊍▷⨝⟕⟖⟗⨟",
     SY_PRECEDENCE_PRODUCT, 0},
    {"↑↓⇵⟰⟱⤈⤉⤊⤋⤒⤓⥉⥌⥍⥏⥑⥔⥕⥘⥙⥜⥝⥠⥡⥣⥥⥮⥯￪￬", SY_PRECEDENCE_POWER, 0},
};

static sy_operator match_ascii(const char *text, size_t length) {
    for (size_t i = 0; i < sizeof ascii_operators / sizeof *ascii_operators; i++) {
        if (ascii_operators[i].text[0] != text[0]) continue;
        size_t size = strlen(ascii_operators[i].text);
        if (size <= length && memcmp(ascii_operators[i].text, text, size) == 0)
            return (sy_operator){size, ascii_operators[i].precedence, ascii_operators[i].flags};
    }
    return (sy_operator){0};
}

static sy_operator match_unicode(const char *text, size_t length) {
    uint8_t lead = (uint8_t)text[0];
    size_t size = lead < 0xE0 ? 2 : 3;
    if (lead < 0xC2 || lead >= 0xF0 || size > length) return (sy_operator){0};
    for (size_t i = 0; i < sizeof unicode_operators / sizeof *unicode_operators; i++) {
        const char *characters = unicode_operators[i].characters;
        if (memmem(characters, strlen(characters), text, size))
            return (sy_operator){size, unicode_operators[i].precedence, unicode_operators[i].flags};
    }
    return (sy_operator){0};
}

sy_operator sy_operator_match(const char *text, size_t length) {
    if (length == 0) return (sy_operator){0};
    return (uint8_t)text[0] < 0x80 ? match_ascii(text, length) : match_unicode(text, length);
}

bool sy_precedence_groups_right(sy_precedence precedence) {
    return (precedence >= SY_PRECEDENCE_ASSIGNMENT && precedence <= SY_PRECEDENCE_AND) ||
           precedence == SY_PRECEDENCE_PIPE_LEFT || precedence == SY_PRECEDENCE_POWER;
}
