; promtool's monitor for the Vector bench. Z80; assemble with pasmo.
;
; D FROM TO   lists memory
; Q FROM TO   prints the 8-bit sum of memory
; G ADDRESS   calls a program
;
; An address is four hex digits. ESC, wherever a key is read, comes back to the prompt.

DATA    equ 2                   ; the console's 8251
STATUS  equ 3
CR      equ 13
LF      equ 10
ESC     equ 27

        org 0C000h

        jp start                ; this jump also ends the power-on jump
        jp key                  ; C003: Z if there is no key, else the key in A
stack:  dw 0E000h               ; C006: the bench sets this, as probing for RAM could hit socket 11
put:    push af                 ; C008: prints A without bit 7, and keeps every register
put_wait:
        in a,(STATUS)
        rrca
        jr nc,put_wait
        pop af
        push af
        and 7Fh
        out (DATA),a
        pop af
        ret

key:    in a,(STATUS)
        and 2
        ret z
        in a,(DATA)
        and 7Fh
        cp ESC
        ret nz
        jp 0C000h               ; where a driver's return leads too

start:  ld sp,(stack)
        call new_line
        ld a,'*'
        call put
        call echo
        ld hl,start
        push hl
        cp 'D'
        jr z,list
        cp 'Q'
        jr z,sum
        cp 'G'
        jr nz,wrong
        call address
        jp (hl)

wrong:  ld a,'?'
        call put
        jr start

list:   call span
row:    call new_line
        ld a,h
        call hex_byte
        ld a,l
        call hex_byte
cell:   call space
        ld a,(hl)
        call hex_byte
        call step
        ret nc
        ld a,l
        and 0Fh
        jr nz,cell
        jr row

sum:    call span
        ld b,0
sum_on: ld a,(hl)
        add a,b
        ld b,a
        call step
        jr c,sum_on
        call space
        ld a,b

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
        jp put

; Moves HL on, with carry if it had not yet reached DE.
step:   ld a,l
        sub e
        ld a,h
        sbc a,d
        inc hl
        ret

; Reads two addresses, to HL and DE.
span:   call address
        ex de,hl
        call address
        ex de,hl
        ret

address:
        call space
        ld b,4
digit:  call echo
        sub '0'
        cp 10
        jr c,shift
        sub 'A'-'0'
        cp 6
        jr nc,wrong
        add a,10
shift:  add hl,hl
        add hl,hl
        add hl,hl
        add hl,hl
        or l
        ld l,a
        djnz digit
        ret

; Waits for a key, and prints it in upper case.
echo:   call key
        jr z,echo
        cp 'a'
        jr c,echoed
        sub 'a'-'A'
echoed: jp put

new_line:
        ld a,CR
        call put
        ld a,LF
        jp put

space:  ld a,' '
        jp put
