/* The files of templates/ and configs/, which templates/embed.sh compiles in. */
#ifndef FPGEN_BASE_EMBEDDED_H
#define FPGEN_BASE_EMBEDDED_H

struct embedded {
    const char *path, *text;
};

/* The last has a NULL path. */
extern const struct embedded embedded_files[];

/* NULL if there is no such file. */
const char *embedded_text(const char *path);

/* The licences of all that is in this build. */
extern const char *const embedded_notices;

#endif
