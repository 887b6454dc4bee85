/* The few functions that need no declaration. Only a whole name counts. */
#include "read/source/evaluator.h"

static const char LOOKING[] = "printf puts putchar fprintf print println printf_P delay "
                              "delayMicroseconds delay_ms delay_us _delay_ms _delay_us "
                              "HAL_Delay HAL_GetTick sleep_ms sleep_us sleep usleep vTaskDelay "
                              "yield millis micros analogRead digitalRead assert "
                              "static_assert strlen F PSTR String str repr format isinstance "
                              "ESP_LOGE ESP_LOGW ESP_LOGI ESP_LOGD ESP_LOGV";
static const char LOOKING_METHODS[] =
    "print println printf format sleep sleep_ms sleep_us ticks_ms ticks_us monotonic";
static const char TAKING_VALUES[] =
    "pinMode digitalWrite analogWrite analogReference analogReadResolution tone noTone sprintf "
    "snprintf dtostrf memcpy memset memmove";

enum habit habit_of(const char *object, const char *name)
{
    if (!object && is_among(name, "swap bitSet bitClear bitToggle bitWrite"))
        return CHANGES_ARGUMENTS;
    if (!object)
        return is_among(name, LOOKING)         ? ONLY_LOOKS
               : is_among(name, TAKING_VALUES) ? TAKES_VALUES
               : is_among(name, "exit abort")  ? NEVER_RETURNS
                                               : MAY_DO_ANYTHING;
    if (is_among(name, LOOKING_METHODS))
        return ONLY_LOOKS;
    if (is_among(object, "Wire Wire1 Serial Serial1 Serial2 SPI"))
        return is_among(name, "read receive transfer") ? READS_STREAM : TAKES_VALUES;
    if (strcmp(object, "EEPROM") == 0)
        return strcmp(name, "get") == 0 ? FILLS_ARGUMENTS : ONLY_LOOKS;
    return strcmp(object, "sys") == 0 && strcmp(name, "exit") == 0 ? NEVER_RETURNS
                                                                   : MAY_DO_ANYTHING;
}
