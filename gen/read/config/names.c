/* Which names can stand in C, in C++ and in an Arduino sketch. */
#include "read/config/document.h"

#include <ctype.h>

/* C99 keeps 63 characters of an internal name, and fpgen adds suffixes. */
enum { LONGEST_NAME = 44 };

static const char keywords[] =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char class compl"
    " concept const const_cast consteval constexpr constinit continue decltype default delete do"
    " double dynamic_cast else enum explicit export extern false float for friend goto if inline"
    " int long main mutable namespace new noexcept not not_eq nullptr operator or or_eq private"
    " protected public register reinterpret_cast requires restrict return short signed sizeof"
    " static static_assert static_cast std struct switch template this thread_local throw true try"
    " typedef typeid typename typeof union unsigned using virtual void volatile while xor xor_eq"
    " defined linux unix ";

/* Each also exists with an f or an l on the end. */
static const char maths[] =
    " acos acosh asin asinh atan atan2 atanh cabs cacos carg casin catan cbrt ccos ceil cexp cimag"
    " clog conj copysign cos cosh cpow creal csin csqrt ctan drem erf erfc exp exp10 exp2 expm1"
    " fabs fdim finite floor fma fmax fmin fmod frexp gamma hypot ilogb isinf isnan j0 j1 jn ldexp"
    " lgamma llrint llround log log10 log1p log2 logb lrint lround modf nan nearbyint nextafter"
    " nexttoward pow pow10 remainder remquo rint round roundeven scalb scalbln scalbn signbit"
    " significand sin sincos sinh sqrt square tan tanh tgamma trunc y0 y1 yn ";

static const char library[] =
    " abort abs alloca assert atexit atof atoi atol bcmp bcopy bsearch bzero calloc clearerr clock"
    " div errno exit fclose feof ferror fflush ffs fgetc fgets fileno fopen fpclassify fprintf"
    " fputc fputs fread free freopen fscanf fseek ftell fwrite getc getchar getenv getline gets"
    " index isalnum isalpha isdigit isfinite isgreater isless islower isnormal isspace isupper labs"
    " ldiv llabs malloc math memchr memcmp memcpy memmove memset perror printf putc putchar puts"
    " qsort rand random realloc remove rename rewind rindex scanf setbuf signgam snprintf sprintf"
    " srand sscanf stddef stderr stdin stdint stdio stdlib stdout strcat strchr strcmp strcpy"
    " strdup string strlen strncmp strncpy strstr strtod strtok strtol system time tmpfile tolower"
    " toupper ungetc features limits BUFSIZ EOF FILE HUGE_VAL INFINITY NAN NULL SIZE_MAX ";

static const char arduino[] =
    " bit boolean byte constrain degrees delay loop map max micros millis min radians setup sq tone"
    " word yield CHANGE DEC DEFAULT DEG_TO_RAD EULER F FALLING HALF_PI HEX HIGH INPUT LOW OUTPUT PI"
    " PROGMEM RAD_TO_DEG RISING Serial TWO_PI ";

/* The names below were accepted by fpgen 1.0.0, so they only cause a warning. */
static const char rarer_maths[] =
    " acospi asinpi atan2pi atanpi cacosh canonicalize casinh catanh ccosh clog10 compoundn cospi"
    " cproj csinh ctanh dadd ddiv dfma dmul dsqrt dsub exp10m1 exp2m1 fadd fdiv ffma fmaximum "
    "fmaxmag"
    " fminimum fminmag fmul fromfp fromfpx fsqrt fsub getpayload isfinite llogb log10p1 log2p1 "
    "logp1"
    " nextdown nextup pown powr rootn rsqrt setpayload setpayloadsig sinpi tanpi totalorder"
    " totalordermag ufromfp ufromfpx ";

/* Of ISO C, and what glibc and avr-libc add to its headers. */
static const char rarer_library[] =
    " a64l aligned_alloc arc4random asctime asprintf at_quick_exit atoll basename bit_is_clear"
    " bit_is_set btowc clearenv cli complex ctermid ctime cuserid difftime dprintf drand48 dtostre"
    " dtostrf ecvt erand48 fcvt fd_set fdopen feclearexcept fegetenv fegetexceptflag fegetround"
    " feholdexcept feraiseexcept fesetenv fesetexceptflag fesetround fetestexcept feupdateenv ffsl"
    " ffsll fgetpos fgetwc fgetws flockfile fmemopen fputwc fputws fseeko fsetpos ftello "
    "funlockfile"
    " fwide fwprintf fwscanf gcvt getdelim getpt getsubopt getw getwc getwchar gmtime imaxabs "
    "imaxdiv"
    " initstate isascii isblank iscntrl iseqsig isgraph isgreaterequal islessequal islessgreater"
    " isprint ispunct issignaling issubnormal isunordered isxdigit iszero itoa jrand48 l64a lcong48"
    " lldiv localeconv localtime longjmp lrand48 ltoa math_errhandling mblen mbrlen mbrtowc mbsinit"
    " mbsrtowcs mbstowcs mbtowc memccpy memfrob memmem mempcpy memrchr mkdtemp mkstemp mktemp "
    "mktime"
    " mrand48 nrand48 offsetof on_exit pclose popen putenv putw putwc putwchar quick_exit raise"
    " realpath reti seed48 sei select setbuffer setenv setjmp setlocale setstate setvbuf signal"
    " srand48 srandom stpcpy stpncpy strcasecmp strcoll strcspn strerror strftime strlcat strlcpy"
    " strlwr strncasecmp strncat strndup strnlen strpbrk strrchr strrev strsep strsignal strspn"
    " strupr strxfrm swprintf swscanf tempnam timegm timespec_get tmpnam toascii towctrans towlower"
    " towupper uint ulong ultoa ungetwc unsetenv ushort utoa valloc vfprintf vfscanf vfwprintf"
    " vfwscanf vprintf vscanf vsnprintf vsprintf vsscanf vswprintf vswscanf vwprintf vwscanf "
    "wcrtomb"
    " wctob wctomb wctrans wctype wprintf wscanf ";

/* NAME.h would hide one of these from any file that has its folder on the include path. */
static const char headers[] = " Arduino ctype endian fcntl fenv inttypes iso646 locale memory "
                              "stdalign stdarg stdatomic stdbit"
                              " stdbool stdnoreturn strings tgmath threads uchar unistd wchar ";

static bool is_listed(const char *list, const char *name, size_t length)
{
    for (const char *at = list; (at = strchr(at, ' ')) != NULL; at++)
        if (length && strncmp(at + 1, name, length) == 0 && at[1 + length] == ' ')
            return true;
    return false;
}

static bool ends_with(const char *name, const char *suffix)
{
    const size_t length = strlen(name), suffix_length = strlen(suffix);
    return length >= suffix_length && strcmp(name + length - suffix_length, suffix) == 0;
}

bool name_is_identifier(const char *name)
{
    for (const char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c) && *c != '_')
            return false;
    return *name && !isdigit((unsigned char)*name) && strlen(name) <= LONGEST_NAME;
}

const char *name_objection(const char *name)
{
    const size_t length = strlen(name);
    if (!name_is_identifier(name))
        return "is not a C identifier of at most 44 characters";
    if (is_listed(keywords, name, length))
        return "is a word of C or C++";
    const bool limit_macro =
        (strncmp(name, "INT", 3) == 0 || strncmp(name, "UINT", 4) == 0) &&
        (ends_with(name, "_MAX") || ends_with(name, "_MIN") || ends_with(name, "_C"));
    if (name[0] == '_' || strstr(name, "__") || ends_with(name, "_") || ends_with(name, "_t") ||
        limit_macro || strncmp(name, "M_", 2) == 0)
        return "has a form that C reserves";
    const bool suffixed = ends_with(name, "f") || ends_with(name, "l");
    if (is_listed(maths, name, length) || (suffixed && is_listed(maths, name, length - 1)) ||
        is_listed(library, name, length))
        return "belongs to the C library";
    const bool pin_or_binary =
        length > 1 && strchr("AB", name[0]) && strspn(name + 1, "0123456789") == length - 1;
    return pin_or_binary || is_listed(arduino, name, length) ? "belongs to Arduino" : NULL;
}

const char *member_objection(const char *name)
{
    if (!name_is_identifier(name) || is_listed(keywords, name, strlen(name)))
        return name_objection(name);
    const bool is_type = strncmp(name + (*name == 'u'), "int", 3) == 0 && ends_with(name, "_t");
    return is_type || strstr(name, "__") ? "has a form that C reserves" : NULL;
}

bool member_is_hazard(const char *name)
{
    const bool is_capitals = !strpbrk(name, "abcdefghijklmnopqrstuvwxyz");
    return (is_capitals && (name[1] || *name == 'F')) ||
           is_listed(" errno stderr stdin stdout ", name, strlen(name));
}

/* Whether it is a function of <math.h> or <complex.h> in some precision. */
static bool is_maths_variant(const char *name)
{
    static const char *const suffixes[] = {"",     "f",    "l",    "f16", "f32", "f64",
                                           "f128", "f32x", "f64x", "_r",  "f_r", "l_r"};
    for (size_t i = 0; i < sizeof suffixes / sizeof *suffixes; i++) {
        const size_t stem = strlen(name) - strlen(suffixes[i]);
        if (ends_with(name, suffixes[i]) &&
            (is_listed(maths, name, stem) || is_listed(rarer_maths, name, stem)))
            return true;
    }
    return false;
}

const char *name_hazard(const char *name)
{
    static const char *const families[] = {"isw", "pgm_", "strto", "va_", "wcs", "wmem"};
    const size_t length = strlen(name);
    if (!strpbrk(name, "abcdefghijklmnopqrstuvwxyz") || ends_with(name, "_vect") ||
        ends_with(name, "_IRQn"))
        return "is spelt like a macro, and a chip's header has one for each register";
    bool taken = is_maths_variant(name) || is_listed(rarer_library, name, length);
    for (size_t i = 0; i < sizeof families / sizeof *families; i++)
        taken |= strncmp(name, families[i], strlen(families[i])) == 0;
    if (taken)
        return "belongs to some C libraries, and may break a build";
    return is_listed(headers, name, length) ? "gives a header that would hide the system's" : NULL;
}

bool name_is_derived(const char *name, const char *stem)
{
    static const char suffixes[] =
        " _H _PERIOD _SCALE _OFFSET _A1 _B1 _C1 _FLASH _selftest _READ _INLINE ";
    static const char *const families[] = {"_test_", "_TEST_",  "_INPUT_", "_OUTPUT_",
                                           "_READ_", "_SCALE_", "_OFFSET_"};
    const size_t length = strlen(stem);
    for (size_t i = 0; i < length; i++)
        if (tolower((unsigned char)name[i]) != tolower((unsigned char)stem[i]))
            return false;
    for (size_t i = 0; i < sizeof families / sizeof *families; i++)
        if (strncmp(name + length, families[i], strlen(families[i])) == 0)
            return true;
    return is_listed(suffixes, name + length, strlen(name + length));
}
