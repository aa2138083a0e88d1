#include "server/table/latex.h"

#include "schema/utf8.h"
#include "solver/base/status.h"

static const struct {
    uint32_t character;
    const char *math;
} symbols[] = {
    {u'Α', "\\mathrm{A}"},
    {u'Β', "\\mathrm{B}"},
    {u'Γ', "\\Gamma"},
    {u'Δ', "\\Delta"},
    {u'Ε', "\\mathrm{E}"},
    {u'Ζ', "\\mathrm{Z}"},
    {u'Η', "\\mathrm{H}"},
    {u'Θ', "\\Theta"},
    {u'Ι', "\\mathrm{I}"},
    {u'Κ', "\\mathrm{K}"},
    {u'Λ', "\\Lambda"},
    {u'Μ', "\\mathrm{M}"},
    {u'Ν', "\\mathrm{N}"},
    {u'Ξ', "\\Xi"},
    {u'Ο', "\\mathrm{O}"},
    {u'Π', "\\Pi"},
    {u'Ρ', "\\mathrm{P}"},
    {u'Σ', "\\Sigma"},
    {u'Τ', "\\mathrm{T}"},
    {u'Υ', "\\Upsilon"},
    {u'Φ', "\\Phi"},
    {u'Χ', "\\mathrm{X}"},
    {u'Ψ', "\\Psi"},
    {u'Ω', "\\Omega"},
    {u'α', "\\alpha"},
    {u'β', "\\beta"},
    {u'γ', "\\gamma"},
    {u'δ', "\\delta"},
    {u'ε', "\\varepsilon"},
    {u'ζ', "\\zeta"},
    {u'η', "\\eta"},
    {u'θ', "\\theta"},
    {u'ι', "\\iota"},
    {u'κ', "\\kappa"},
    {u'λ', "\\lambda"},
    {u'μ', "\\mu"},
    {u'ν', "\\nu"},
    {u'ξ', "\\xi"},
    {u'ο', "o"},
    {u'π', "\\pi"},
    {u'ρ', "\\rho"},
    {u'ς', "\\varsigma"},
    {u'σ', "\\sigma"},
    {u'τ', "\\tau"},
    {u'υ', "\\upsilon"},
    {u'φ', "\\varphi"},
    {u'χ', "\\chi"},
    {u'ψ', "\\psi"},
    {u'ω', "\\omega"},
    {u'ϑ', "\\vartheta"},
    {u'ϕ', "\\phi"},
    {u'ϖ', "\\varpi"},
    {u'ϱ', "\\varrho"},
    {u'ϵ', "\\epsilon"},
    {u'µ', "\\mu"},
    {u'\u2126', "\\Omega"},
    {u'∆', "\\Delta"},
    {u'∇', "\\nabla"},
    {u'∂', "\\partial"},
    {u'∞', "\\infty"},
    {u'±', "\\pm"},
    {u'×', "\\times"},
    {u'·', "\\cdot"},
    {u'⋅', "\\cdot"},
    {u'÷', "\\div"},
    {u'−', "-"},
    {u'≤', "\\leq"},
    {u'≥', "\\geq"},
    {u'≠', "\\neq"},
    {u'≈', "\\approx"},
    {u'≡', "\\equiv"},
    {u'∼', "\\sim"},
    {u'∝', "\\propto"},
    {u'≪', "\\ll"},
    {u'≫', "\\gg"},
    {u'∈', "\\in"},
    {u'√', "\\surd"},
    {u'∑', "\\sum"},
    {u'∫', "\\int"},
    {u'→', "\\rightarrow"},
    {u'←', "\\leftarrow"},
    {u'↔', "\\leftrightarrow"},
    {u'‖', "\\|"},
    {u'′', "'"},
    {u'ℓ', "\\ell"},
    {u'⁻', "{}^-"},
    {u'⁺', "{}^+"},
    {u'⁰', "{}^0"},
    {u'¹', "{}^1"},
    {u'²', "{}^2"},
    {u'³', "{}^3"},
    {u'⁴', "{}^4"},
    {u'⁵', "{}^5"},
    {u'⁶', "{}^6"},
    {u'⁷', "{}^7"},
    {u'⁸', "{}^8"},
    {u'⁹', "{}^9"},
    {u'₀', "{}_0"},
    {u'₁', "{}_1"},
    {u'₂', "{}_2"},
    {u'₃', "{}_3"},
    {u'₄', "{}_4"},
    {u'₅', "{}_5"},
    {u'₆', "{}_6"},
    {u'₇', "{}_7"},
    {u'₈', "{}_8"},
    {u'₉', "{}_9"},
};

/* The Latin letters and punctuation that LaTeX's default font encoding has. */
static bool is_plain(uint32_t character)
{
    for (const char *lacking = "«»ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ"; *lacking;)
        if (utf8_next(&lacking) == character)
            return false;
    for (const char *punctuation = "–—‘’“”…•€"; *punctuation;)
        if (utf8_next(&punctuation) == character)
            return true;
    return character <= u'ž';
}

void latex_add_character(struct buffer *out, uint32_t character)
{
    for (int i = 0; i < COUNT_OF(symbols); i++)
        if (symbols[i].character == character) {
            buffer_printf(out, "$%s$", symbols[i].math);
            return;
        }
    /* XeTeX and LuaTeX, which have \Umathchar, read any character. pdfTeX gets its number. */
    const bool plain = is_plain(character);
    buffer_add(out, plain ? "" : "\\ifdefined\\Umathchar{}");
    utf8_add(out, character);
    if (!plain)
        buffer_printf(out, "\\else{}(U+%04X)\\fi{}", (unsigned)character);
}
