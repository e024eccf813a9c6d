; promtool's driver for the OSI 450. 6502; assemble with xa -M.
;
; Paaaa  programs the chip from the 512 bytes at aaaa
; Vaaaa  compares it with them, and prints @ for each byte that differs
; Maaaa  copies the chip to them
; RA000  lists the chip
; ESC    goes back to the monitor, so that a host on a line needs nobody to press reset
;
; It fires no stray pulse, because it sets port B's levels before it makes them outputs.

GETKEY  = $FE00                 ; waits for a key and echoes it
PUT     = $FE0B                 ; prints A
SOCKETS = $A000                 ; any access here latches A0-A8

PORTA   = $F000                 ; the chip's data
CTRLA   = $F001
PORTB   = $F002                 ; bit 0 CS (low true), bit 1 R/W, bit 2 fires as it falls
CTRLB   = $F003

IDLE    = %111
READ    = %110
ARMED   = %101
WRITE   = %100
FIRE    = %000

ram     = $00                   ; the byte in memory
latch   = $02                   ; the address that latches the byte in the chip
left    = $04                   ; bytes to go, less one
letter  = $06
pulses  = $07

        * = $1000

prompt  ldx #$28
        txs
        cld
        jsr newline
        lda #")"
        jsr PUT
        jsr key
        sta letter
        lda #4
        sta left
digit   jsr key
        sec
        sbc #"0"
        cmp #10
        bcc shift
        sbc #"A"-"0"
        cmp #6
        bcs wrong
        adc #10
shift   ldx #4
roll    asl ram
        rol ram+1
        dex
        bne roll
        ora ram
        sta ram
        dec left
        bne digit

        lda #<511
        sta left
        lda #>511
        sta left+1
        lda #<SOCKETS
        sta latch
        lda #>SOCKETS
        sta latch+1
        lda letter
        cmp #"V"
        beq verify
        cmp #"M"
        beq move
        cmp #"R"
        beq list
        cmp #"P"
        bne wrong
        lda ram
        and guard
        beq program
wrong   lda #"?"
        jsr PUT
        jmp prompt

verify  jsr reading
compare jsr fetch
        cmp (ram),y
        beq same
        lda #"@"
        jsr PUT
same    jsr next
        bpl compare
        bmi done

move    jsr reading
copy    jsr fetch
        sta (ram),y
        jsr next
        bpl copy
        bmi done

list    lda ram                 ; R works the latch with the address that was typed
        sta latch
        lda ram+1
        sta latch+1
        jsr reading
show    jsr fetch
        jsr hexbyte
        lda #" "
        jsr PUT
        lda left
        and #7
        bne shown
        jsr newline
shown   jsr next
        bpl show

done    lda #IDLE
        sta PORTB
        jmp prompt

program ldx #$FF
        jsr ports
        lda #ARMED
        sta PORTB
        jsr rest                ; R/W leads address, data and CS
        lda #40                 ; the first byte has twice the others' dose
byte    sta pulses
        ldy #0
        lda (latch),y
        lda (ram),y
        sta PORTA
        lda #WRITE
        sta PORTB
        ldx #8                  ; 10 us of set-up, at up to 4 MHz
settle  dex
        bne settle
        jsr burst
        jsr next
        bmi done
        lda #20
        bne byte

; Sets up the PIA, with X as port A's direction.
ports   ldy #4
        sty CTRLB
        lda #IDLE
        sta PORTB
        lda #0
        sta CTRLA
        stx PORTA
        sty CTRLA
        sta CTRLB
        lda #%111
        sta PORTB
        sty CTRLB
        rts

reading ldx #0
        jsr ports
        lda #READ
        sta PORTB
newline lda #13
        jsr PUT
        lda #10
        jmp PUT

; A = the chip's byte, Y = 0.
fetch   ldy #0
        lda (latch),y
        lda PORTA
        rts

; Moves on one byte. Minus after the last.
next    inc ram
        bne next1
        inc ram+1
next1   inc latch
        bne next2
        inc latch+1
next2   lda left
        bne next3
        dec left+1
next3   dec left
        lda left+1
        rts

hexbyte pha
        lsr
        lsr
        lsr
        lsr
        jsr hexdig
        pla
hexdig  and #$0F
        tax
        lda digits,x
        jmp PUT

digits  .asc "0123456789ABCDEF"

; Each turn takes 11,005 cycles, provided that no branch here crosses a page.
burst   lda #FIRE
        sta PORTB
        lda #WRITE
        sta PORTB
        jsr rest
        dec pulses
        bne burst
        rts

rest    ldx #10
outer   ldy #218
inner   dey
        bne inner
        dex
        bne outer
        .dsb 6,$EA              ; NOPs
        rts

key     jsr GETKEY
        cmp #27
        beq leave
        rts
leave   jmp ($FFFC)

; P refuses an address whose low byte has any of these bits. It starts at its fourth digit, before
; a host on a line has seen that digit's echo, so such a host sets this last byte to FF.
guard   .byte 0
