; promtool's monitor for the Vector bench. Z80; assemble with pasmo.
;
; D FROM TO   lists memory
; G ADDRESS   calls a program
; P ADDRESS   shows each byte in turn, and takes a new value or a space
; Q FROM TO   prints the 8-bit sum of memory
;
; An address is four hex digits, and the monitor prints the separators. ESC or Ctrl-C comes back to
; the prompt.
;
; The commands are those of Vector's 2.0C, so that a host can work either. Programs find the key
; and print routines both where Vector's driver expects them and where the 2.0C has them.

DATA    equ 2                   ; the console's 8251
STATUS  equ 3
CTRL_C  equ 3
LF      equ 10
CR      equ 13
ESC     equ 27

        org 0C000h

        jp cold                 ; this jump also ends the power-on jump
        jp key                  ; C003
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

start:  ld sp,(stack)
        call new_line
        ld a,'*'
        call put
        call echo
        ld hl,start
        push hl
        cp 'D'
        jp z,list
        cp 'P'
        jp z,enter
        cp 'Q'
        jp z,sum
        cp 'G'
        jr nz,wrong
        call address
        jp (hl)

wrong:  ld a,'?'
        call put
        jr start

; The 8251 may be waiting for a mode, a sync character or a command. Three zeros bring it to the
; last of those from anywhere, and then it can be reset.
cold:   in a,(STATUS)
        and 4                   ; a reset would cut short a character that is being sent
        jr z,cold
        ld hl,set_up
        ld bc,6*256+STATUS
        otir
        jr start
set_up: db 0,0,0,40h
        db 0CEh                 ; 8N2, with the clock divided by 16
        db 27h                  ; send and receive

; Z if there is no key, else the key in A. ESC does not return.
key:    in a,(STATUS)
        and 2
        ret z
        in a,(DATA)
        and 7Fh
        cp ESC
        ret nz
leave:  jp 0C000h               ; where a driver's return leads too

        ds 0C098h-$,0FFh
; The 2.0C's address for `put`.
        push af
        jp put_wait

        ds 0C0DCh-$,0FFh
; The 2.0C's address for `key`. Here Ctrl-C does not return either.
        in a,(STATUS)
        and 2
        call nz,key
        ret z
        cp CTRL_C
        ret nz
        jp leave

enter:  call address
        ex de,hl
        call space
        call new_line
show:   ld a,(de)
        call hex_byte
        ld a,'-'
        call put
        call echo
        cp ' '
        jr z,entered
        ld b,2
        call digit
        ld a,l
        ld (de),a
        call space
entered:
        inc de
        jr show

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
number: call echo
; Reads B digits to HL, of which the first is in A.
digit:  sub '0'
        cp 10
        jr c,shift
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
        djnz number
        ret

; Waits for a key, and prints it in upper case.
echo:   call key
        jr z,echo
        cp 'a'
        jr c,echoed
        sub 'a'-'A'
echoed: call put
        cp CTRL_C
        ret nz
        jp start

new_line:
        ld a,CR
        call put
        ld a,LF
        jp put

space:  ld a,' '
        jp put
