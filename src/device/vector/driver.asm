; promtool's driver for the Vector Graphic PROM/RAM III. Z80; assemble with pasmo.
;
; It asks for a range of socket 11 and a source, gives every address of the range one pulse in
; each of 256 passes, and compares. It runs on its caller's stack and returns.

KEY     equ 0C003h              ; Z if there is no key, else the key in A
PUT     equ 0C008h              ; prints A, and keeps every register
SOCKET  equ 0CCh                ; the first of socket 11's four pages
CR      equ 13
LF      equ 10

        org 2B00h

        ld hl,s_title
        call say

ask_first:
        ld hl,s_first
        call ask
        call in_socket
        jr nz,first_wrong
        ld a,l
        and 0Fh
        jr z,first_good
        ld de,s_boundary
first_wrong:
        ex de,hl
        call say
        jr ask_first
first_good:
        ld (first),hl

ask_last:
        ld hl,s_last
        call ask
        call in_socket
        jr nz,last_wrong
        ld a,l
        cpl
        and 0Fh
        jr z,last_aligned
        ld de,s_boundary
last_wrong:
        ex de,hl
        call say
        jr ask_last
last_aligned:
        ld bc,(first)
        sbc hl,bc               ; the AND left no carry
        jr c,last_wrong
        inc hl
        ld (count),hl

        call range
        ld a,0FFh
gather: ex de,hl                ; A stays FF only if every byte is erased
        and (hl)
        ex de,hl
        inc de
        ld l,a
        dec bc
        ld a,b
        or c
        ld a,l
        jr nz,gather
        inc a
        ld hl,s_used
        call nz,say

        ld hl,s_source
        call ask
        ld (source),hl

        ld hl,s_switch_on
        call say
confirm:
        call next_key
        cp CR
        jr nz,confirm
        ld hl,s_working
        call say

        xor a
next_pass:
        inc a                   ; the 256th wraps, and is shown as 0
        push af
        ld hl,s_pass
        call say
        pop af
        push af
        call decimal
        call range
pulse:  ld a,90                 ; dynamic RAM needs 128 instructions between writes (manual, 2.19)
rest:   dec a
        jr nz,rest
        ldi                     ; the board holds the CPU while it gives the pulse
        jp pe,pulse
        pop af
        jr nz,next_pass

        call range
compare:
        ld a,(de)
        cpi
        jr nz,differs
        inc de
        jp pe,compare
        ld hl,s_good
        call say
        jr finish
differs:
        ld hl,s_bad
        call say
        ld a,d
        call hex_byte
        ld a,e
        call hex_byte
finish: ld hl,s_switch_off

; Prints the text at HL, up to a zero.
say:    ld a,(hl)
        or a
        ret z
        call PUT
        inc hl
        jr say

; HL = source, DE = first address in the socket, BC = count.
range:  ld hl,(source)
        ld de,(first)
        ld bc,(count)
        ret

; Z if HL lies in socket 11. DE = what to say if it does not.
in_socket:
        ld de,s_range
        ld a,h
        and 0FCh
        cp SOCKET
        ret

next_key:
        call KEY
        jr z,next_key
        ret

; Prints the question at HL until the answer is hex digits and CR. The last four go to HL.
ask:    push hl
        call say
        ld hl,0
ask_key:
        call next_key
        call PUT
        cp CR
        jr z,answered
        sub '0'
        cp 10
        jr c,ask_digit
        sub 'A'-'0'
        cp 6
        jr nc,ask_again
        add a,10
ask_digit:
        add hl,hl
        add hl,hl
        add hl,hl
        add hl,hl
        or l
        ld l,a
        jr ask_key
ask_again:
        ld hl,s_invalid
        call say
        pop hl
        jr ask
answered:
        pop de
        ret

; Prints A in decimal, with no leading zeros. A's bits are shifted into HL, which is doubled as
; packed decimal each time, so that its hex digits are the decimal ones.
decimal:
        ld c,a
        ld b,8
        ld hl,0
double: sla c
        ld a,l
        adc a,a
        daa
        ld l,a
        rl h
        djnz double
        ld a,h
        or a
        jr nz,hundreds
        ld a,l
        cp 10h
        jr c,hex_digit
        jr hex_byte
hundreds:
        call hex_digit
        ld a,l

hex_byte:
        push af
        rrca
        rrca
        rrca
        rrca
        call hex_digit
        pop af
hex_digit:
        and 0Fh
        cp 10
        jr c,numeral
        add a,'A'-'0'-10
numeral:
        add a,'0'
        jp PUT

s_title:        db CR,LF,"      Vector Graphic",CR,LF,"  Prom Programming System",CR,LF
                db LF,"  Program prom",0
s_first:        db CR,LF,"  Starting from :",0
s_last:         db CR,LF,"  Terminating at:",0
s_source:       db CR,LF,"  Source address:",0
s_invalid:      db CR,LF,"? invalid response",0
s_range:        db CR,LF,"? out of range",0
s_boundary:     db CR,LF,"? bad boundery address",0
s_used:         db CR,LF,"? specified portion of prom is not erased",0
s_switch_on:    db CR,LF,CR,LF,"  Turn on the programming enable switch",CR,LF
                db "  Hit return to continue?",0
s_working:      db CR,LF,LF,"  Programming in progress",CR,LF,LF,0
s_pass:         db CR,"  Pass ",0
s_good:         db CR,"  No errors detected",0
s_bad:          db CR,"? verification error at ",0
s_switch_off:   db CR,LF,"  Turn off the programming enable switch",CR,LF,0

first:  dw 0
count:  dw 0
source: dw 0
