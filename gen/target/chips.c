#include "target/chips.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"

#define SELF_TEST "SDCC has miscompiled such C, so run the self-test on your board"

/*
 * A name that ends in * starts a family. The longest match wins, so an exception to a family ends
 * in * too, or a package's suffix would defeat it. Which MSP430 has a multiplier is from gcc's
 * list.
 */
static const struct {
    const char *target, *names;
    unsigned quirks;
    const char *advice;
} families[] = {
    {"generic", .names = "generic"},
    {"cortex-m0",
     .names =
         "cortex-m0 cortex-m0+ cortex-m0plus cortex-m1 cortex-m23 m0 m0+ armv6-m rp2040* pico "
         "samd2* "
         "samd1* samc2* saml2* atsamd2* stm32c0* stm32f0* stm32g0* stm32l0* stm32u0* nrf51* lpc8* "
         "lpc11* lpc51u* mspm0* py32* atsamd1* atsamc2* atsaml2* mkl* mke0* teensylc xmc1* "
         "psoc4* ra2* efm32z* efm32h* efm32tg11* gd32e23* da145* s32k11* apm32f0* ch579*"},
    {"cortex-m0", .names = "esp8266* esp8285*",
     .advice = "the ESP8266 keeps const tables in RAM; max_table_bytes limits them"},
    {"cortex-m4",
     .names =
         "cortex-m3 cortex-m4 cortex-m4f cortex-m7 cortex-m33 cortex-m55 cortex-m85 m3 m4 m7 m33 "
         "armv7-m armv7e-m rp2350* samd5* atsamd5* same* sam3* sam4* atsam3* stm32f* stm32g4* "
         "stm32h* "
         "stm32l* stm32u5* stm32wb5* stm32wl5* stm32wle* gd32f* nrf52* nrf53* nrf91* lpc17* lpc4* "
         "lpc5* imxrt* teensy3* teensy4* tm4c* msp432* ra4* efr32* esp32 esp32-s2* esp32-s3* "
         "pic32m* "
         "esp32-wroom* esp32-wrover* atsame* atsam4* mk2* mk6* mimxrt* s32k1* xmc4* psoc6* ra6* "
         "r7fa4* "
         "r7fa6* efm32* cc13* cc26* lm4f* lpc13* nrf54* at32f4* apm32f* apollo* max326* stm32c5* "
         "stm32n6* stm32wba* bluepill blackpill due pico2"},
    {"cortex-m4", .names = "arm9* armv5* at91sam9*", .quirks = QUIRK_NO_DIVIDER},
    {"rv32", .names = "rv32 rv32im* riscv32 risc-v esp32-c2* esp32-c3* esp32-c5* esp32-c6* "
                      "esp32-h2* esp32-p4* gd32vf* "
                      "ch32v1* ch32v2* ch32v3* ch32x0* fe310* bl602 bl616 bl702 ch57* ch58* ch59* "
                      "ch32l1* hazard3"},
    /* These have a 64-bit product, but neither divide nor count leading zeros. */
    {"rv32",
     .names = "ch32v002* ch32v004* ch32v005* ch32v006* ch32v007* arm7* armv4* arm920* arm922* "
              "lpc21* lpc22* lpc23* lpc24* at91sam7*",
     .quirks = QUIRK_NO_DIVIDER},
    {"rv32e", .names = "rv32e rv32ec rv32i rv32ic ch32v003*"},
    {"avr",
     .names =
         "avr atmega* atxmega* avr128* avr64* avr32d* avr16* at90usb* at90can* at90pwm* lgt8f* uno "
         "unor3 nano mega mega2560 "
         "leonardo attiny202* attiny204* attiny212* attiny214* attiny402* attiny404* attiny406* "
         "attiny41* attiny42* attiny80* attiny81* attiny824* attiny826* attiny827* attiny160* "
         "attiny161* attiny162* attiny32*"},
    {"attiny",
     .names = "attiny* at90s* at90usb82* at90usb162* atmega8u2* atmega16u2* atmega32u2* atmega103* "
              "msp430g* msp430l* msp430f11* msp430f12* msp430f13* msp430f15* msp430f20* msp430f21* "
              "msp430f22* "
              "msp430fr20* msp430fr210* msp430fr211* msp430fr231* msp430fr4* msp430fw*"},
    {"avr", .names = "pic pic18*", .quirks = QUIRK_NO_INT64},
    {"avr", .names = "hc08", QUIRK_NO_INT64, SELF_TEST},
    {"avr", .names = "stm8*", QUIRK_NO_INT64 | QUIRK_LEFT_SHIFT, SELF_TEST},
    {"avr", .names = "8051 mcs51 at89* stc* efm8* ch55* n76e*", QUIRK_NO_INT64,
     "an 8051 keeps locals in static RAM, so never call the function from both an interrupt and "
     "the main program; " SELF_TEST},
    {"attiny", .names = "pic10* pic12* pic16* 6502", .quirks = QUIRK_NO_INT64},
    {"attiny", .names = "z80*", QUIRK_NO_INT64 | QUIRK_SIGNED_PRODUCT, SELF_TEST},
    {"msp430", .names = "msp430* pic24* dspic* rl78*"},
    {"simd", .names = "simd sse2 avx2 neon helium"},
};

const char CHIP_CHOICES[] =
    "give the nearest of these: cortex-m0 (32 bits, with a 32-bit product), cortex-m4 (32 bits, "
    "with a 64-bit product and a count of leading zeros), "
    "rv32 (32 bits, with a 64-bit product), rv32e (32 bits, with no multiplier), msp430 (16 bits, "
    "with a 16 x 16 multiplier), avr (8 "
    "bits, with an 8 x 8 multiplier), attiny (8 bits, with no multiplier), simd (vector lanes), or "
    "generic (any 32-bit core)";

/* How many characters of a pattern match all of the name; 0 if it does not. */
static size_t match(const char *pattern, const char *name)
{
    const char *at = pattern;
    for (;; at++, name++) {
        at += strspn(at, "-");
        /* In attiny4-10, the 4 is a whole number. */
        const bool ends_number =
            at > pattern && isdigit((unsigned char)at[-1]) && isdigit((unsigned char)*at);
        name += ends_number ? 0 : strspn(name, "-_ ");
        const bool ends = !*at || *at == ' ';
        if (*at == '*' || ends)
            return *at == '*' || !*name ? (size_t)(at - pattern) : 0;
        if (*at != tolower((unsigned char)*name))
            return 0;
    }
}

struct chip chip_find(const char *name)
{
    struct chip chip = {0};
    size_t longest = 0;
    name += match("arduino*", name) ? strcspn(name, "oO") + 1 : 0;
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        for (const char *at = families[i].names; *at; at += strcspn(at, " "), at += *at == ' ') {
            for (size_t t = 0, length = match(at, name); length > longest && target_at(t); t++) {
                if (strcmp(target_at(t)->name, families[i].target) == 0) {
                    chip = (struct chip){target_at(t), families[i].quirks, families[i].advice};
                    longest = length;
                }
            }
        }
    }
    return chip;
}
