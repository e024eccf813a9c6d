; promtool's 2704 and 2708 driver for the Intellec MDS. 8080 instructions in Zilog's spelling;
; assemble with pasmo.
;
; The UPP's card for these parts gives one pulse for each write, so the passes are made here.
;
; PTXfrom,to   programs a whole chip from RAM in 100 passes, and compares
; CTXfrom,to   prints address, RAM byte and PROM byte for each difference
; TTXfrom,to   copies the chip to RAM
; E            goes back to the monitor
;
; F in place of the second letter complements the data. X is socket 2, and Y or Z is socket 1.
; The prompt is : and the error is *, as in Intel's `prom`.

MONITOR  equ 0F800h
KEY      equ 0F803h             ; waits for a key, to A
PUT      equ 0F809h             ; prints C
UPP_DATA equ 0F0h
UPP_HIGH equ 0F1h               ; read: status
UPP_LOW  equ 0F2h
BUSY     equ 1
DONE     equ 2
SOCKET_1 equ 20h
PASSES   equ 100
CR       equ 13
LF       equ 10

mask     equ 3200h              ; 00, or FF to complement
socket   equ 3201h
first    equ 3202h              ; the RAM address of the chip's byte 0
beyond   equ 3204h              ; the chip's address after the range
stack    equ 3280h

        org 3000h

prompt: ld sp,stack
        ld hl,prompt
        push hl
        ld a,':'
        call print
        call echo
        cp 'C'
        jp z,compare_range
        cp 'T'
        jp z,transfer
        cp 'P'
        jp z,program
        cp 'E'
        jp nz,wrong
        call echo
        cp CR
        jp z,MONITOR
wrong:  ld a,'*'
        call print
        call new_line
        jp prompt

; The three commands walk the chip with DE and RAM with HL.

program:
        call range
        ld b,a
        ld hl,(beyond)
        ld a,l
        or a
        jp nz,wrong
        ld a,h
        cp 2
        jp z,whole
        cp 4
        jp nz,wrong
whole:  ld a,b
        cp CR
        jp z,burn
        call number             ; a PROM address may follow, but only 0 will do
        cp CR
        jp nz,wrong
        ld a,h
        or l
        jp nz,wrong
burn:   ld b,PASSES
pass:   call rewind
pulse:  call select
        ld a,(mask)
        xor (hl)
        out (UPP_DATA),a
pulsing:
        in a,(UPP_HIGH)         ; early passes fail to verify, so only BUSY matters
        and BUSY
        jp nz,pulsing
        call advance
        jp nz,pulse
        dec b
        jp nz,pass
        jp compare

compare_range:
        call range
        cp CR
        jp nz,wrong
compare:
        call rewind
check:  call fetch
        cp (hl)
        call nz,differs
        call advance
        jp nz,check
        ret

differs:
        ld a,h
        call hex_byte
        ld a,l
        call hex_byte
        ld a,(hl)
        call spaced_byte
        ld a,b
        call spaced_byte
        jp new_line

transfer:
        call range
        cp CR
        jp nz,wrong
        call rewind
copy:   call fetch
        ld (hl),a
        call advance
        jp nz,copy
        ret

rewind: ld hl,(first)
        ld de,0
        ret

; Z after the last byte.
advance:
        inc hl
        inc de
        ld a,(beyond)
        cp e
        ret nz
        ld a,(beyond+1)
        cp d
        ret

select: ld a,(socket)
        or d
        out (UPP_HIGH),a
        ld a,e
        out (UPP_LOW),a
        ret

; B = the chip's byte, and A = the same through the mask.
fetch:  call select
        in a,(UPP_DATA)
        ld b,a
        in a,(UPP_HIGH)
        and DONE
        jp z,wrong
        ld a,(mask)
        xor b
        ret

; Reads the two letters and the two addresses. A = the key that ended them.
range:  in a,(UPP_HIGH)
        or a
        jp z,wrong              ; no programmer
        call echo
        sub 'T'
        jp z,masked
        cp 'F'-'T'+256
        jp nz,wrong
        ld a,0FFh
masked: ld (mask),a
        call echo
        sub 'X'
        jp z,chosen
        cp 3
        jp nc,wrong
        ld a,SOCKET_1
chosen: ld (socket),a
        call number
        cp CR
        jp z,wrong
        ld (first),hl
        ex de,hl
        call number
        push af
        ld a,l
        sub e
        ld l,a
        ld a,h
        sbc a,d
        ld h,a
        jp nc,counted
        ld hl,0                 ; a range that runs backwards is its first byte
counted:
        ld a,h
        cp 4
        jp c,fits
        ld hl,3FFh              ; and none goes past the largest chip
fits:   inc hl
        ld (beyond),hl
        pop af
        ret

; Reads one hex digit or more, the last four to HL. A = the comma, space or CR that ended them.
number: ld hl,0
        call echo
digit:  sub '0'
        cp 10
        jp c,shift
        sub 'A'-'0'
        cp 6
        jp nc,wrong
        add a,10
shift:  add hl,hl
        add hl,hl
        add hl,hl
        add hl,hl
        or l
        ld l,a
        call echo
        cp ','
        ret z
        cp ' '
        ret z
        cp CR
        ret z
        jp digit

spaced_byte:
        push af
        ld a,' '
        call print
        pop af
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
        jp c,numeral
        add a,'A'-'0'-10
numeral:
        add a,'0'
        jp print

new_line:
        ld a,CR
        jp print

echo:   call KEY
        and 7Fh
; Prints A and keeps it. CR is followed by LF.
print:  push af
        ld c,a
        call PUT
        pop af
        cp CR
        ret nz
        ld c,LF
        call PUT
        ld a,CR
        ret
