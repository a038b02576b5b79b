//! The words that cannot name a table: keywords, and the names that an emitted file itself uses.

use super::Format;

/// The reserved words of a language, between spaces.
pub(super) fn words(format: Format) -> &'static str {
    match format {
        Format::C => C,
        Format::Fortran => FORTRAN,
        Format::Python => PYTHON,
        Format::Matlab => MATLAB,
        Format::Julia => JULIA,
        Format::Latex => LATEX,
        // A document takes no keyword of Rust, and every Wolfram symbol has a prefix.
        Format::Text | Format::Json | Format::Rust | Format::Mathematica => "",
    }
}

/// The keywords of C23 and C++23, what compilers predefine, and what is declared by the headers
/// that stand beside a table in nearly every numerical program.
const C: &str = "
    alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t
    char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr
    constinit continue decltype default delete do double dynamic_cast else enum explicit export
    extern false float for friend goto if inline int long mutable namespace new noexcept not not_eq
    nullptr operator or or_eq private protected public register reinterpret_cast requires restrict
    return short signed sizeof static static_assert static_cast struct switch template this
    thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned using
    virtual void volatile wchar_t while xor xor_eq

    linux main std unix

    EOF FILE INFINITY M_E M_PI NAN NULL abs acos acosh asin asinh assert atan atan2 atanh calloc
    cbrt ceil cos cosh div erf erfc errno exit exp exp2 expm1 fabs floor fma fmax fmin fmod fprintf
    free gamma hypot j0 j1 jn lgamma log log10 log1p log2 malloc nan pow printf puts rand remainder
    remove round sin sinh size_t sqrt stderr stdin stdout tan tanh tgamma trunc y0 y1 yn";

/// Fortran reserves no keyword. These are in lower case, as its names are compared.
const FORTRAN: &str = "dp iso_fortran_env knotwave_tables reshape";

const PYTHON: &str = "
    False None True and as assert async await break class continue def del elif else except finally
    for from global if import in is lambda nonlocal not or pass raise return try while with yield

    Fraction";

/// The keywords of MATLAB and of Octave. Any statement without an assignment overwrites `ans`.
const MATLAB: &str = "
    break case catch classdef continue do else elseif end end_try_catch end_unwind_protect
    endarguments endclassdef endenumeration endevents endfor endfunction endif endmethods endparfor
    endproperties endspmd endswitch endwhile for function global if otherwise parfor persistent
    return spmd switch try until unwind_protect unwind_protect_cleanup while

    ans zeros";

/// Keywords, infix words, and the names that every module starts with.
const JULIA: &str = "
    baremodule begin break catch ccall cglobal const continue do else elseif end export false
    finally for function global if import in isa let local macro module public quote return struct
    true try using where while

    Base Core Main eval include

    BigInt Int64 Rational reshape zeros";

/// The element width and the variable, which stand in the same formula as a table's name.
const LATEX: &str = "h x";
