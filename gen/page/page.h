/* The page's way into the core: a request and its answer, each one JSON object. web/src/types.d.ts
 * has their forms. */
#ifndef FPGEN_PAGE_PAGE_H
#define FPGEN_PAGE_PAGE_H

#include <stddef.h>

#ifdef __wasm__
#define PAGE_EXPORT(name) __attribute__((export_name(#name)))
#else
#define PAGE_EXPORT(name)
#endif

/* It keeps the last design, so that values can be tried. It lasts as long as its worker. */
struct page;
PAGE_EXPORT(open) struct page *page_open(void);

/* Room for the next request, of so many bytes. */
PAGE_EXPORT(room) char *page_room(struct page *page, size_t size);

/* The answer lasts until the next request. */
PAGE_EXPORT(answer) const char *page_answer(struct page *page);

/* The worker supplies this. */
#ifdef __wasm__
__attribute__((import_module("host"), import_name("progress")))
#endif
void page_progress(const char *activity, double fraction);

#endif
