/* The vectors and the reset of a Cortex-M55, and its calls to the host. */
    .syntax unified
    .section .vectors, "a"
    .word stack_top, reset

    .text
    .global reset, call_host
    .thumb_func
reset:
    ldr r0, =0xE000ED88 /* CPACR: the vector unit is off at reset */
    ldr r1, =0x00F00000
    str r1, [r0]
    isb
    bl run
    movs r0, #0x18 /* exit, as an application that has finished */
    ldr r1, =0x20026
    .thumb_func
call_host:
    bkpt 0xAB
    bx lr
