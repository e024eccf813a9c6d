; promtool's monitor for the OSI 400 with a 6800.
;
; Laaaa  loads byte pairs from aaaa until R, and skips other characters
; Paaaa  prints lines of eight bytes from aaaa until a key comes, and takes that key as a command
; G      loads the flags, B, A, X high, X low, PC high and PC low from 0129-012F
;
; R, and any other command, resets the 6850 and starts again. SWI leaves the registers on the stack
; and comes back to the prompt, so G carries on from there if the program kept its stack level.
;
; Its dialogue is the 65A's, down to the place of the PC that G loads. Its two entries are where
; OSI's 6800 monitor has them, so that a program runs under either. The PROM is seen at FE00 and
; again at FF00.

        cpu 6800

STATUS  = $FC00                 ; the console's 6850
DATA    = $FC01
STACK   = $0128                 ; just under the registers that G loads

        * = $FF00
        code

getkey  ldaa #1                 ; FF00 waits for a key, and echoes it; it keeps B and X
silent  bita STATUS
        beq silent
        ldaa DATA
        anda #$7F
        bra put

reset   ldaa #$03               ; master reset
        staa STATUS
        ldaa #$91               ; 8N2, and bit 7 of the status shows a key
        staa STATUS
start   sei
        lds #STACK
        bsr newline
        bsr getkey
        cmpa #'L'
        beq load
        cmpa #'P'
        beq print
        cmpa #'G'
        bne reset
        rti

load    bsr address
store   bsr pair
        staa 0,x
        inx
        bra store

print   bsr address
line    bsr newline
        ldab #8
cell    bsr hexbyte
        ldaa #' '
        bsr put
        inx
        decb
        bne cell
        ldaa #1
        bita STATUS
        beq line
        bra start

; Reads four digits to X. The 6800 has no way from A to X but through memory.
address bsr pair
        psha
        bsr pair
        pulb
        psha
        pshb
        tsx
        ldx 0,x
        ins
        ins
        rts

; Reads two digits to A, and spoils B.
pair    bsr nibble
        asla
        asla
        asla
        asla
        tab
        bsr nibble
        aba
        rts

nibble  bsr getkey
        cmpa #'R'
        beq reset
        suba #'0'
        cmpa #10
        bcs got
        suba #'A'-'0'
        cmpa #6
        bcc nibble
        adda #10
got     rts

        ds $FF82-*,$FF
newline ldaa #13
        bsr put
        ldaa #10

put     psha                    ; FF88 prints A, and keeps A, B and X
        ldaa #2
busy    bita STATUS
        beq busy
        pula
        staa DATA
        rts

; Prints the byte at X.
hexbyte ldaa 0,x
        lsra
        lsra
        lsra
        lsra
        bsr hexdig
        ldaa 0,x
        anda #$0F
hexdig  cmpa #10
        bcs numeral
        adda #'A'-'0'-10
numeral adda #'0'
        bra put

        ds $FFF8-*,$FF
        dw $01C0                ; IRQ
        dw start                ; SWI
        dw $0130                ; NMI
        dw reset

        code
