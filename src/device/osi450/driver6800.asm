; promtool's driver for the OSI 450, for a 400 with a 6800. It prints what the 6502's driver prints.
;
; Paaaa  programs the chip from the 512 bytes at aaaa
; Vaaaa  compares it with them, and prints @ for each byte that differs
; Maaaa  copies the chip to them
; RA000  lists the chip
; ESC    goes back to the monitor, so that a host on a line needs nobody to press reset
;
; It fires no stray pulse, because it sets port B's levels before it makes them outputs.

        cpu 6800

GETKEY  = $FF00                 ; waits for a key and echoes it
PUT     = $FF88                 ; prints A
SOCKETS = $A000                 ; any access here latches A0-A8
STACK   = $0128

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
left    = $04                   ; bytes to go
letter  = $06
digits  = $07                   ; of the address, to go

        * = $1000
        code

prompt  lds #STACK
        jsr newline
        ldaa #')'
        jsr PUT
        jsr key
        staa letter
        ldaa #4
        staa digits
digit   jsr key
        suba #'0'
        cmpa #10
        bcs shift
        suba #'A'-'0'
        cmpa #6
        bcc wrong
        adda #10
shift   ldab #4
roll    asl ram+1
        rol ram
        decb
        bne roll
        oraa ram+1
        staa ram+1
        dec digits
        bne digit

        ldx #512
        stx left
        ldx #SOCKETS
        stx latch
        ldaa letter
        cmpa #'V'
        beq verify
        cmpa #'M'
        beq move
        cmpa #'R'
        beq listing
        cmpa #'P'
        bne wrong
        ldaa ram+1
        anda guard
        beq program
wrong   ldaa #'?'
        jsr PUT
        bra prompt

verify  jsr reading
compare jsr fetch
        cmpa 0,x
        beq same
        ldaa #'@'
        jsr PUT
same    jsr next
        bne compare
        bra done

move    jsr reading
copy    jsr fetch
        staa 0,x
        jsr next
        bne copy
        bra done

listing ldx ram                 ; R works the latch with the address that was typed
        stx latch
        jsr reading
show    jsr fetch
        jsr hexbyte
        ldaa #' '
        jsr PUT
        ldaa left+1
        deca
        anda #7
        bne shown
        jsr newline
shown   jsr next
        bne show

done    ldaa #IDLE
        staa PORTB
        jmp prompt

program ldab #$FF
        bsr ports
        ldaa #ARMED
        staa PORTB
        jsr rest                ; R/W leads address, data and CS
        ldab #40                ; the first byte has twice the others' dose
byte    bsr fetch
        ldaa 0,x
        staa PORTA
        ldaa #WRITE
        staa PORTB
        ldaa #8                 ; 10 us of set-up, at up to 4 MHz
settle  deca
        bne settle
        jsr burst
        ldab #20
        bsr next
        bne byte
        bra done

; Sets up the PIA, with B as port A's direction. CLR would read each register first, so stores do it.
ports   ldaa #4
        staa CTRLB
        ldaa #IDLE
        staa PORTB
        clra
        staa CTRLA
        staa CTRLB
        stab PORTA
        ldaa #%111
        staa PORTB
        ldaa #4
        staa CTRLA
        staa CTRLB
        rts

reading clrb
        bsr ports
        ldaa #READ
        staa PORTB
newline ldaa #13
        jsr PUT
        ldaa #10
        jmp PUT

; Latches the address. A is the chip's byte, and X points to the one in memory.
fetch   ldx latch
        ldaa 0,x
        ldaa PORTA
        ldx ram
        rts

; Moves on one byte. Zero after the last.
next    ldx ram
        inx
        stx ram
        ldx latch
        inx
        stx latch
        ldx left
        dex
        stx left
        rts

hexbyte psha
        lsra
        lsra
        lsra
        lsra
        bsr hexdig
        pula
        anda #$0F
hexdig  cmpa #10
        bcs numeral
        adda #'A'-'0'-10
numeral adda #'0'
        jmp PUT

; Gives B pulses. Each turn takes 11,005 cycles, as on the 6502.
burst   ldaa #FIRE              ; 2
        staa PORTB              ; 5
        ldaa #WRITE             ; 2
        staa PORTB              ; 5
        jsr rest                ; 9 + 10,976
        decb                    ; 2
        bne burst               ; 4
        rts

rest    ldx #1371               ; 3
pause   dex                     ; 4
        bne pause               ; 4
        rts                     ; 5

key     jsr GETKEY
        cmpa #27
        beq leave
        rts
leave   ldx $FFFE
        jmp 0,x

; P refuses an address whose low byte has any of these bits. It starts at its fourth digit, before
; a host on a line has seen that digit's echo, so such a host sets this last byte to FF.
guard   db 0

        code
