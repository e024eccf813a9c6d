; promtool's monitor for the OSI 400. 6502; assemble with xa -M.
;
; Laaaa  loads byte pairs from aaaa until R, and skips other characters
; Paaaa  prints lines of eight bytes from aaaa until a key comes, and takes that key as a command
; G      loads Y, X, A, status, stack pointer, PC high and PC low from 0129-012F
;
; R, and any other command, resets the 6850 and starts again. The PROM is seen at FE00 and again
; at FF00.

STATUS  = $FC00                 ; the console's 6850
DATA    = $FC01
SAVED   = $0129

at      = $FC                   ; the address that L and P have reached
half    = $FE

        * = $FE00

getkey  jsr await               ; FE00 waits for a key, and echoes it
        lda DATA
        asl
        lsr
        .dsb $FE0B-*,$EA

put     pha                     ; FE0B prints A, and keeps A, X and Y
        lda #2
busy    bit STATUS
        beq busy
        pla
        sta DATA
        rts

await   lda #1
silent  bit STATUS
        beq silent
        rts

newline lda #13
        jsr put
        lda #10
        jmp put

step    inc at
        bne stepped
        inc at+1
stepped rts

        .dsb $FE36-*,$FF
reset   ldx #$03                ; master reset
        stx STATUS
        ldx #$91                ; 8N2, and bit 7 of the status shows a key
        stx STATUS
start   sei                     ; FE40, where programs come back to
        cld
        ldx #$26
        txs
        jsr newline
        jsr getkey
        cmp #"G"
        beq go
        cmp #"P"
        beq print
        cmp #"L"
        bne reset

        jsr address
load    jsr pair
        sta (at),y
        jsr step
        jmp load

print   jsr address
line    jsr newline
        ldx #8
cell    lda (at),y
        jsr hexbyte
        lda #" "
        jsr put
        jsr step
        dex
        bne cell
        lda #1
        bit STATUS
        beq line
        bne start

go      ldx SAVED+4
        txs
        lda SAVED+5
        pha
        lda SAVED+6
        pha
        lda SAVED+3
        pha
        ldy SAVED
        ldx SAVED+1
        lda SAVED+2
        rti

; Reads four digits to at, and clears Y.
address jsr pair
        sta at+1
        jsr pair
        sta at
        ldy #0
        rts

pair    jsr nibble
        asl
        asl
        asl
        asl
        sta half
        jsr nibble
        ora half
        rts

nibble  jsr getkey
        cmp #"R"
        bne digit
        jmp reset
digit   sec
        sbc #"0"
        cmp #10
        bcc got
        sbc #"A"-"0"
        cmp #6
        bcs nibble
        adc #10
got     rts

hexbyte pha
        lsr
        lsr
        lsr
        lsr
        jsr hexdig
        pla
hexdig  and #$0F
        cmp #10
        bcc numeral
        adc #"A"-"0"-11
numeral adc #"0"
        jmp put

        .dsb $FEFA-*,$FF
        .word $0130             ; NMI
        .word reset
        .word $01C0             ; IRQ and BRK
